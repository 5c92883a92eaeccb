"""The routes to a solution. `protocol` says what each offers, and `routes` picks one."""
