"""Makes acqrel's structures readable in gdb:  source PATH/acqrel_printers.py"""

import os
import sys

# gdb runs every script in one namespace, so the code is kept in a package.
sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))
try:
    import acqrel_gdb.printers
finally:
    del sys.path[0]

acqrel_gdb.printers.register()
