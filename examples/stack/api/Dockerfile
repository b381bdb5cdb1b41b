FROM python:3.13-slim
RUN pip install pydantic-settings
ENV API_REGION=eu
WORKDIR /app
COPY settings.py .
CMD ["python", "settings.py"]
