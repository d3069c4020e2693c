"""How the dashboard looks: the menu, and the tables of status and users."""
