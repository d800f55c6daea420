FROM python:3.11-slim

WORKDIR /source
COPY . .
RUN pip install --no-cache-dir -r requirements.txt && pip install --no-cache-dir --no-deps .
RUN cd / && python -m mse_core.assessment.warming
RUN useradd --create-home workshop && install -d -o workshop /data

USER workshop
WORKDIR /data
ENV MSE_WORKSHOP_HOME=/data
# Not every engine says so, and the server must know that its own address is of no use to a room.
ENV container=oci
VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8050/healthz', timeout=5)"]
CMD ["mse-workshop", "serve", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
