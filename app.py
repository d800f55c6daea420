"""The dashboard, for a WSGI server: gunicorn --workers 1 --threads 128 app:server"""

from mse_app.server.application import create_app

app = create_app()
server = app.server
