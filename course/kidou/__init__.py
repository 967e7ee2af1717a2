"""How real spacecraft fly, observe and are tracked.

Import the subpackage that you need, as in ``from kidou import orbit``. This module imports
nothing, so that the ``kidou`` command starts at once.
"""
