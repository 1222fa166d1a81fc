"""What all records share: ownership, versions, history, archiving, and their pages and routes."""
