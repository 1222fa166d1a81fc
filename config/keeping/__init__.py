"""Backup, restore, checking stored files, and an organisation's export."""
