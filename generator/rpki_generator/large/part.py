"""Some publication points of a planned tree, as an ordinary :class:`~rpki_generator.tree.Tree`.

What a CA signs depends only on the names and resources of the CAs above and directly below it. So
a tree with only those CAs produces the same bytes as the whole tree.
"""

from random import Random

from rpki_generator.large.plan import Member
from rpki_generator.resources import Resources
from rpki_generator.tree import Tree
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa, RoaPrefix

# Reserved, documentation and private space, so that no payload covers a real route.
_IPV4, _IPV4_LENGTH = 0xF0 << 24, 4
_IPV6, _IPV6_SLOT_LENGTH = 0x3FFF << 112, 44
_FIRST_ASN = 4_200_000_000
_LARGEST_IPV4_SLOT = 20

_PREFIX_COUNTS = (
    *[(1, 0)] * 13,
    *[(0, 1)] * 3,
    (1, 1),
    (2, 0),
    (3, 1),
    (4, 3),
)
"""How many IPv4 and IPv6 prefixes a ROA has: one of these, at random."""
_WITH_MAX_LENGTH = 0.2


class Part:
    def __init__(self, tree: Tree, anchor: Member) -> None:
        """``tree`` must be new."""
        self.tree = tree
        self._ipv4_length = max(_IPV4_LENGTH + len(anchor.slots).bit_length(), _LARGEST_IPV4_SLOT)
        tree.ta.hold(str(self._resources(anchor.slots)))

    def ca(self, member: Member) -> Ca:
        """Return the CA, first adding it and its ancestors to the tree if necessary."""
        if member.name in self.tree.cas or member.parent is None:
            return self.tree.cas[member.name]
        issuer, repository = self.ca(member.parent), self.tree.repository(member.repository)
        return issuer.add(Ca(issuer, member.name, self._resources(member.slots), repository))

    def add_roas(self, member: Member, random: Random) -> list[Roa]:
        ca, asn = self.ca(member), _FIRST_ASN + member.slots.start
        return [
            ca.add(Roa(ca, f"roa-{number}", asn, self._prefixes(slot, random)))
            for number, slot in enumerate(member.slots[: member.roas], 1)
        ]

    def change(self, ca: Ca, roas: list[Roa], random: Random) -> Roa | None:
        """Change one ROA's origin AS, in place or in a new file. Return the new ROA, if any."""
        ca.republish()
        if not roas:
            return None
        position = random.randrange(len(roas))
        old = roas[position]
        if random.random() < 0.5:
            old.reissue()
            old.asn += 1
            return None
        ca.withdraw(old)
        name = f"step-{self.tree.edition + 1}"
        roas[position] = ca.add(Roa(ca, name, old.asn + 1, old.prefixes))
        return roas[position]

    def _resources(self, slots: range) -> Resources:
        blocks = (
            (_IPV4, 1 << 32 - self._ipv4_length),
            (_IPV6, 1 << 128 - _IPV6_SLOT_LENGTH),
            (_FIRST_ASN, 1),
        )
        return Resources._make(
            ((base + slots.start * size, base + slots.stop * size - 1),) for base, size in blocks
        )

    def _prefixes(self, slot: int, random: Random) -> tuple[RoaPrefix, ...]:
        """Random prefixes in a slot. In each family, a single prefix is the whole slot; several are
        alternate eighths of it, so that they are not adjacent."""
        ipv4, ipv6 = random.choice(_PREFIX_COUNTS)
        loose = random.random() < _WITH_MAX_LENGTH
        prefixes = []
        for family, base, width, length, count in (
            ("ipv4", _IPV4, 32, self._ipv4_length, ipv4),
            ("ipv6", _IPV6, 128, _IPV6_SLOT_LENGTH, ipv6),
        ):
            start = base + (slot << width - length)
            own = length if count == 1 else length + 3
            for position in range(count):
                address = start + (2 * position << width - own)
                prefixes.append(RoaPrefix(family, address, own, own + 1 if loose else None))
        return tuple(prefixes)
