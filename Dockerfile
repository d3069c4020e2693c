FROM python:3.11-slim

COPY requirements.txt /tmp/source/
RUN pip install --no-cache-dir -r /tmp/source/requirements.txt
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source \
    && rm -r /tmp/source \
    && useradd --create-home --uid 10001 hokenjo \
    && install -d -o hokenjo -g hokenjo -m 700 /data

USER hokenjo
ENV HOKENJO_HOME=/data NUMBA_CACHE_DIR=/data/compiled PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["hokenjo"]
CMD ["web", "--host", "0.0.0.0", "--port", "8000"]
