"""The sentences for what analysis/ and audit/ find. No code reads one."""
