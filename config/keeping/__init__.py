"""Backup, restore, and an organisation's export."""
