"""The commands. Each calls one method of `Workspace`, and imports only what that needs."""
