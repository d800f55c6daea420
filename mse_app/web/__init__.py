"""What the pages share: the shell, the drawing of a screen, routes and widgets."""
