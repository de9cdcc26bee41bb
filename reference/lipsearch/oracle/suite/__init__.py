"""The games that a program is put to. What both families use is here, and each has a folder."""
