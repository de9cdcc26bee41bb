"""Our own formats: traces, snapshots, journals and the protocol."""
