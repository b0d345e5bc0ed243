"""Turns a tree into what is served.

:mod:`.publisher` signs each publication :mod:`.point` and writes the :mod:`.rrdp` files, all in
memory. :mod:`.folder` puts such files on disk.
"""
