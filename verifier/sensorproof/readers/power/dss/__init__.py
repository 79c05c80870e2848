"""OpenDSS scripts: `script` gives commands, `circuit` applies them, `diagram` draws the network.

Where OpenDSS does something other than a script seems to ask, this reader follows OpenDSS, as built
in DSS C-API 0.14, and says so in a note.
"""
