# The dashboard, with its simulations sent to workers: docker compose up --scale worker=4
services:
  dashboard:
    build: .
    # To serve a room, write "8050:8050" here, and set MSE_WORKSHOP_ADDRESS to this computer's
    # address on the hall's network, such as 192.168.1.20:8050.
    ports: ["127.0.0.1:8050:8050"]
    environment:
      MSE_WORKSHOP_REDIS: redis://redis:6379/0
      MSE_WORKSHOP_ADDRESS: ${MSE_WORKSHOP_ADDRESS:-}
    volumes: ["data:/data"]
    depends_on: [redis, worker]
    restart: unless-stopped
  worker:
    build: .
    command: ["mse-workshop", "worker", "--redis", "redis://redis:6379/0"]
    healthcheck:
      disable: true
    depends_on: [redis]
    restart: unless-stopped
  redis:
    image: redis:7-alpine
    command: ["redis-server", "--save", ""]
    restart: unless-stopped

volumes:
  data:
