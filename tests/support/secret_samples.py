"""Made-up secrets of every kind, and values that only look like secrets.

Each secret holds `MARK`, so one search finds any of them in an output. Tokens are put together
here, so that no scanner takes this file for a leak.
"""

MARK = "Hu5h"
SHORT = f"{MARK}word"
LONG = f"{MARK}9dK2mQ7xZp4Lw8RbT3vYc6NfJ1sGa0Ee"
HEX = "0a1b2c3d4e5f6a7b8c9d0e1f2a3b4c5d"

SECRET_NAMES = [
    *("DB_PASSWORD_PROD", "API_KEY_2", "API_TOKENS", "APP_KEY", "FERNET_KEY", "REDIS_AUTH"),
    *("AUTHORIZATION", "PGPASSWORD", "DBPASS", "SMTP_PASS", "MYSQL_PWD", "ADMIN_PW", "JWT_SECRET"),
    *("SECRET_KEY_BASE", "clientSecret", "GH_TOKEN_CI", "TOKEN_GITHUB", "MAILGUN_KEY", "AUTH_SALT"),
    *("GITHUB_PAT", "ERLANG_COOKIE", "WALLET_MNEMONIC", "GCP_CREDENTIALS_JSON", "PASSWORD_HASH"),
    *("REDIS_REQUIREPASS", "PRIVATE_KEY_B64", "OPENAI_APIKEY", "LICENSE_KEY", "WIFI_PSK"),
]
SECRET_SHAPES = [
    *(prefix + LONG for prefix in ("sk_" + "live_", "rk_" + "test_", "whsec" + "_", "gh" + "p_")),
    *(prefix + LONG for prefix in ("github" + "_pat_", "gl" + "pat-", "xox" + "b-", "sk" + "-")),
    *(prefix + LONG for prefix in ("sk-" + "ant-api03-", "hf" + "_", "npm" + "_", "AI" + "za")),
    *(prefix + LONG for prefix in ("pypi-" + "Ag", "dop" + "_v1_", "hvs" + ".", "shp" + "at_")),
    f"SG.{LONG}.{LONG}",
    f"123456789:AA{LONG}",
    f"eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.{LONG}",
    f"-----BEGIN RSA PRIVATE KEY-----\n{LONG}\n-----END RSA PRIVATE KEY-----",
]
# Each is a text in which `<…>` marks the part that must be masked.
SECRET_PLACES = [
    "Bearer <{short}>",
    "Basic <{mark}OnNlY3JldA==>",
    "Authorization: Token <{short}>",
    "X-Api-Key: <{short}>",
    "curl -H 'Authorization: Bearer <{short}>' https://example.com",
    "jdbc:oracle:thin:app/<{short}>@db",
    "jdbc:oracle:thin:app/<{short}>@//db:1521/x",
    "postgres://app:<12/{short}>@db",
    "postgres://app:<p@w/{short}#y>@db",
    "postgres://app:<two {short}>@db/x",
    "amqp://a:<{short}>@one,amqp://b:<{short}>@two",
    "redis://<{short}>@cache:6379",
    "https://<{short}>@example.com/repo.git",
    "https://<{long}:x-oauth-basic>@example.com/repo.git",
    "https://me:<{short}>@example.com/repo.git@main",
    "https://<{mark}{hex}>@o1.ingest.sentry.io/42",
    "https://hooks.slack.com/services/<T000/B000/{long}>",
    "https://discord.com/api/webhooks/<123/{long}>",
    "https://chat.example.com/hooks/<{long}>",
    "https://api.telegram.org/bot<123:{short}>/sendMessage",
    "https://example.com/v1?api_key=<{short}>&page=2",
    "https://example.com/v1?page=2&access_token=<{short}>",
    "https://x.blob.core.windows.net/c?sv=2022&sig=<{mark}%2Bk3Y%3D>",
    "https://maps.example.com/?key=<{long}>",
    "https://b.s3.example.com/o?X-Amz-Signature=<{mark}{hex}>&X-Amz-Expires=60",
    "AccountName=a;AccountKey=<{long}+/==>;EndpointSuffix=core.windows.net",
    "Endpoint=sb://x/;SharedAccessKeyName=root;SharedAccessKey=<{long}=>",
    "Server=db;Password=<a;{short}>;User Id=sa",
    "keyStorePassword=<{short}>",
    "-Xmx1g -Djavax.net.ssl.trustStorePassword=<{short}> -jar app.jar",
    "password=<a;{short}> host=db",
    '{{"client_id": "app", "client_secret": "<{short}>"}}',
    '{{"api_keys": [<"{short}", "other">]}}',
    '[{{"name": "DB_PASSWORD", "value": "<{short}>"}}]',
    '["serve", "--token", "<{short}>"]',
    "redis-server --requirepass <{short}> --port 6379",
    "app --api-key=<{short}> --verbose",
    "curl -u me:<{short}> https://example.com",
    "mysql -u root -p<{short}> app",
    "redis-cli -h cache -a <{short}> ping",
    "user: app\npassword: <{short}>\nport: 1",
]
PLACED = [text.format(mark=MARK, short=SHORT, long=LONG, hex=HEX) for text in SECRET_PLACES]

SECRETS = {
    **dict.fromkeys(SECRET_NAMES, SHORT),
    **{f"SHAPE_{number}": text for number, text in enumerate(SECRET_SHAPES)},
    **{
        f"PLACE_{number}": text.replace("<", "").replace(">", "")
        for number, text in enumerate(PLACED)
    },
}

LOOK_ALIKES = {
    "eos_token": "</s>",
    "pad_token": "[PAD]",
    "bos_token": "begin",
    "IMAGE_TOKEN": "<image>",
    "think_token": "<|think|>",
    "eos_token_id": "50256",
    "max_token": "9",
    "MAX_TOKENS": "4096",
    "OUTPUT_TOKENS": "512",
    "cost_per_token": "0.002",
    "first_pass": "1",
    "require_password": "true",
    "USE_TOKEN": "0",
    "AUTH_ENABLED": "yes",
    "SMTP_AUTH": "plain",
    "PASSWORD_MIN_LENGTH": "12",
    "PASSWORD_HISTORY": "5",
    "ACCESS_TOKEN_EXPIRE_MINUTES": "30",
    "TOKEN_TTL": "15m",
    "TOKEN_URL": "https://h/t",
    "TOKEN_ALGORITHM": "HS256",
    "TOKENIZER": "bert-base-uncased",
    "PARTITION_KEY": "user_id",
    "SORT_KEY": "created_at",
    "PRIMARY_KEY": "order_id",
    "ROUTING_KEY": "orders.v2.created",
    "CACHE_KEY_PREFIX": "app:v2",
    "KMS_KEY_ID": "1234abcd-12ab-34cd-56ef-1234567890ab",
    "STRIPE_PUBLISHABLE_KEY": "pk_live_51Abc",
    "SSH_PUBLIC_KEY": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5",
    "API_KEY_HEADER": "X-API-Key",
    "SECRET_NAME": "prod/db-2",
    "PASSWORD_FILE": "/run/secrets/db",
    "DB_PASSWORD_2": "/run/secrets/db_password",
    "SSL_KEY": "./certs/server.key",
    "GOOGLE_APPLICATION_CREDENTIALS": "/etc/gcp/account.json",
    "KEYCLOAK_REALM": "master",
    "AUTHOR": "Ada",
    "BYPASS_CACHE": "local",
    "AUTH0_DOMAIN": "example.eu.auth0.com",
    "GIT_COMMIT": "3f5a9c1e7b2d4f6a8c0e1b3d5f7a9c2e4b6d8f0a",
    "IMAGE": "registry.example.com:5000/app@sha256:3f5a9c1e7b2d4f6a8c0e1b3d5f7a9c2e",
    "MODEL": "meta-llama/Llama-3.1-8B-Instruct",
    "ESTIMATOR": "sk-learn-random-forest-classifier-v2",
    "REQUEST_ID": "123e4567-e89b-12d3-a456-426614174000",
    "REPOSITORY": "ssh://git@example.com:2222/app.git",
    "CLONE": "https://alice@example.com/app.git",
    "PACKAGE": "http://registry:4873/@scope/pkg@1.2.3",
    "PROFILE_PAGE": "http://api:8080/users/ada@example.com",
    "DATABASE": "postgres://db:5432/app?user=ada@server",
    "SEARCH": "https://example.com/?key=name&max_tokens=5&token_type=bearer",
    "OPTIONS": '{"max_tokens": 5, "pad_token": "<pad>", "secret_name": "db"}',
    "COMMAND": "login --password-stdin --token-file /run/token --user 1000:1000",
    "PLAN": "Basic plan",
    "HELP": "Bearer tokens expire. Reset your password: ask an admin",
}
