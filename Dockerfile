FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 RISKWEB_DATA=/data

# Rasterio's wheel needs Expat. The fonts give a PDF more scripts, but not Chinese or Japanese.
RUN apt-get update \
 && apt-get install -y --no-install-recommends libexpat1 fonts-noto-core \
 && rm -rf /var/lib/apt/lists/*

WORKDIR /source
COPY requirements.txt ./
RUN pip install --only-binary :all: -r requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY riskweb riskweb
COPY simulations simulations
COPY templates templates
COPY static static
COPY examples examples
RUN pip install --no-deps .

RUN useradd --uid 10001 --create-home riskweb && install -d -o riskweb -m 700 /data
USER riskweb
WORKDIR /home/riskweb

EXPOSE 8000
CMD ["gunicorn", "--config", "python:riskweb.gunicorn", "--bind", "0.0.0.0:8000"]
