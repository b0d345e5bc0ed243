"""Following a repository from serial to serial, and from session to session."""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.model.outcomes import NOTHING_NEW
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import (
    add_serials,
    expect_deltas,
    expect_snapshot,
    over_rrdp,
    refused,
    stocked,
    updated,
)


@over_rrdp(MUST, "RFC 8182 §3.4.1", *parts.BY_DELTAS)
def one_delta(s: Scenario) -> None:
    """One small delta adds a ROA, replaces another and withdraws a third.

    This is the normal RRDP update, and the payloads must reflect it. The RFC says both that a
    validator must use such a delta and that it may, so taking the snapshot is only an advisory.
    """
    ca = stocked(s)
    replaced, gone = ca.roa("replaced"), ca.roa("gone")
    s.step("Serial 2")
    ca.withdraw(gone)
    ca.withdraw(replaced)
    ca.roa("replaced")
    ca.roa("new")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1", *parts.BY_DELTAS)
def delta_chain(s: Scenario) -> None:
    """The validator is three deltas behind, and they are listed newest first.

    Each replaces the manifest of the one before, so they work only in the order of their serials.
    """
    ca = stocked(s)
    s.step("Serial 4")
    add_serials(s, ca, "a", "b", "c")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.5.1.3", *parts.BY_DELTAS)
def deltas_unordered(s: Scenario) -> None:
    """The deltas are listed in the order 3, 2, 4.

    The list need not be sorted in either direction. The validator has to sort it.
    """
    ca = stocked(s)
    s.step("Serial 4")
    add_serials(s, ca, "a", "b", "c")
    rotate = faults.edit_xml(lambda n: n.children.append(n.children.pop(1)), "lists delta 4 last")
    s.vary(s.repo.notification, rotate)
    expect_deltas(s)


@over_rrdp(MUST, *parts.BY_DELTAS)
def serials_gain_a_digit(s: Scenario) -> None:
    """The validator is at serial 8, and deltas 9 and 10 follow.

    Sorted as text, 10 comes before 8 and 9.
    """
    ca = stocked(s)
    s.vary(s.repo, faults.at_serial(8))
    s.step("Serial 10")
    add_serials(s, ca, "a", "b")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1", *parts.BY_DELTAS)
def applied_deltas_still_listed(s: Scenario) -> None:
    """The notification file still lists a delta that the validator has applied.

    Servers keep old deltas for clients that are further behind. This validator needs only the newer
    one.
    """
    ca = updated(s, "Serial 2")
    s.step("Serial 3")
    ca.roa("newer")
    expect_deltas(s)


@over_rrdp(MUST, *parts.BY_DELTAS)
def withdrawn_and_published_again(s: Scenario) -> None:
    """One delta withdraws a ROA, and the next publishes another under its name.

    A validator that saves up its deletions until the end of the chain deletes the new ROA.
    """
    ca = stocked(s)
    first = ca.roa("a")
    s.step("Serial 3")
    ca.withdraw(first)
    s.publish()
    ca.roa("a")
    expect_deltas(s)


@over_rrdp(MUST, *parts.BY_DELTAS)
def published_and_withdrawn_unseen(s: Scenario) -> None:
    """One delta publishes a ROA, and the next withdraws it.

    The withdrawal refers to an object that exists only within this update. The ROA must not remain
    afterwards.
    """
    ca = stocked(s)
    s.step("Serial 3")
    brief = ca.roa("brief")
    s.publish()
    ca.withdraw(brief)
    ca.roa("new")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.4", *parts.BY_DELTAS)
def nothing_changed(s: Scenario) -> None:
    """The second visit finds the repository as it was.

    A conditional request is answered with 304, and any other with the same serial. Both mean that
    the copy is current: the payloads stay, and the snapshot is not needed.
    """
    stocked(s)
    s.step("Serial 1 again")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1")
def first_visit_in_mid_session(s: Scenario) -> None:
    """The first visit finds serial 4, and deltas back to serial 2.

    The deltas do not contain what was already published at serial 1, so a validator with an empty
    cache needs the snapshot.
    """
    parts.with_deltas(s)
    expect_snapshot(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1")
def deltas_too_few(s: Scenario) -> None:
    """The validator is at serial 1, and only delta 3 is still on offer.

    That delta concerns another CA and would apply cleanly, but the ROA of serial 2 would never
    arrive. The snapshot is the only way.
    """
    updated(s, "Serial 3, without delta 2")
    s.publish()
    s.sibling.roa("new")
    s.vary(s.repo, faults.keeps_deltas(1))
    expect_snapshot(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.5.1.3")
def no_deltas(s: Scenario) -> None:
    """The serial has moved on, and the notification file lists no deltas.

    A server need not offer any. Having no delta to apply is not the same as being up to date.
    """
    updated(s, "Serial 2, as a snapshot only")
    s.vary(s.repo, faults.keeps_deltas(0))
    expect_snapshot(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1")
def new_session_same_serial(s: Scenario) -> None:
    """The server starts a new session, and so is at serial 1 again with other contents.

    A validator that compares only the serial takes the repository for unchanged.
    """
    updated(s, "A new session")
    s.vary(s.repo, faults.new_session())
    expect_snapshot(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1", *parts.BY_DELTAS)
def new_session_lower_serial(s: Scenario) -> None:
    """A session at serial 50 gives way to a new one at serial 1, which then goes on.

    Serials of different sessions are not comparable. After the snapshot, the deltas of the new
    session apply.
    """
    ca = stocked(s)
    s.vary(s.repo, faults.at_serial(50))
    s.step("A new session")
    ca.roa("new")
    s.vary(s.repo, faults.new_session())
    expect_snapshot(s)
    s.step("Its first delta")
    ca.roa("newer")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1")
def new_session_fitting_delta(s: Scenario) -> None:
    """A validator at serial 1 finds a new session that is already at serial 2.

    Delta 2 looks like the next one and would apply cleanly, but it follows the new session's serial
    1, which had one more ROA.
    """
    updated(s, "Serial 2 of a new session")
    s.vary(s.repo, faults.new_session())
    s.publish()
    s.sibling.roa("new")
    expect_snapshot(s)


@over_rrdp(MUST, "RFC 8182 §3.5.1.3", *parts.BY_DELTAS)
def serial_beyond_32_bits(s: Scenario) -> None:
    """A delta takes the serial from 2^32 - 1 to 2^32.

    Serials are unbounded and do not wrap. A server may well start them from its clock.
    """
    ca = stocked(s)
    s.vary(s.repo, faults.at_serial(2**32 - 1))
    s.step("Serial 2^32")
    ca.roa("new")
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.5.1.3")
def serial_beyond_64_bits(s: Scenario) -> None:
    """The serial is 2^64.

    The RFC calls the serial unbounded, so it need not fit a machine word. Validators commonly keep
    it in 64 bits, which a server that counts from 1 never exceeds.
    """
    s.vary(s.repo, faults.at_serial(2**64))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, "RFC 8182 §3.4.3")
def serial_goes_back(s: Scenario) -> None:
    """Within one session the serial falls from 5 to 3, and the snapshot has a new ROA.

    A snapshot whose serial is not above the last one processed must be rejected, whatever it holds.
    A server that has lost track of its serial has to start a new session.
    """
    ca = stocked(s)
    s.vary(s.repo, faults.at_serial(5))
    s.step("Serial 3")
    ca.roa("new")
    s.fault(s.repo, faults.at_serial(3))
    s.expect(s.repo, refused("rrdp.serial-regressed"))


@over_rrdp(MUST, "RFC 8182 §3.4.3")
def serial_stands_still(s: Scenario) -> None:
    """The snapshot gains a ROA, while session and serial stay the same.

    The serial is not above the last one processed, so this snapshot cannot be used.
    """
    updated(s, "Other contents under serial 1")
    s.fault(s.repo, faults.at_serial(1))
    s.expect(s.repo, NOTHING_NEW)


@over_rrdp(
    OPEN,
    "RFC 8182 §3.4.3",
    "RFC 9286 §4.2.1",
    reports=("https://github.com/NLnetLabs/krill/issues/533", parts.RPKI_CLIENT_CHANGES),
)
def restored_from_backup(s: Scenario) -> None:
    """The server goes back to an earlier serial of its session, with the contents of that time.

    A validator may reject the snapshot, see nothing to do, or take the files and refuse the older
    manifest. Whichever it does, the payloads must not go back in time.
    """
    updated(s, "Serial 2")
    s.step("Serial 1 is back")
    s.fault(s.repo, faults.old_copy(1))
    s.expect(s.repo, refused("rrdp.serial-regressed"))
