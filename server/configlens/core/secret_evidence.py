"""The evidence that a value is a secret: its name, its shape and its place.

The tables come first, and are all that most changes need to touch. `redaction.py` searches text
for these shapes and places. `resolution/secrets.py` applies the names to a config's values, and
adds the fourth kind of evidence, which is what the schema and the user say.

A name alone rarely settles it, so most answers also look at the value: `max_token=9` is a count,
and `SSL_KEY=/etc/ssl/key.pem` is a path.
"""

import re
from binascii import b2a_base64
from enum import IntEnum
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# --- Names ---

# These words mean a secret wherever they stand in a name.
SECRET_WORDS = _words("""
    password passwords passwd passphrase passcode pwd pswd secret secrets credential credentials
    creds mnemonic psk pepper passwort kennwort senha contrasena wachtwoord
""")
# These pairs of words mean a secret together, though neither does alone.
SECRET_PAIRS = _words("""
    mfa_seed otp_seed totp_seed wallet_seed seed_phrase recovery_phrase recovery_code
    recovery_codes backup_codes access_code snmp_community community_string honeycomb_team
    bw_session plex_claim vapid_private
""")
# These words mean a secret at the end of a name, but have other meanings too.
AMBIGUOUS_WORDS = _words("""
    token tokens key keys auth authorization pass pw pat salt cookie jwt bearer signature sig pin
""")
# Before an ambiguous word, these settle that it is a secret, as in `APP_KEY` or `DBPASS`.
SECRET_QUALIFIERS = _words("""
    access account admin api app application auth bind bot cipher client consumer cookie crypt
    crypto db decryption deploy enc encrypt encryption fernet gpg hmac jwt key licence license mail
    master pgp priv private refresh require root sas secret security server service session shared
    sign signing smtp ssh ssl store subscription tls user webhook write
""")
# Before `key`, these settle that it is no secret, even where its value looks random.
PUBLIC_KEY_QUALIFIERS = _words("""
    cache dedup feature flag foreign id idempotency lock object partition pub public publishable
    row shard sharding site sort unique
""")
# Before the word that they are listed under, these give it another meaning. A random-looking value
# is still a secret, as PagerDuty's `ROUTING_KEY` is.
PLAIN_QUALIFIERS = {
    "key": _words("""
        action annotation attribute batch bucket by column config context data dict field filter
        group grouping hash hot image index input join label lookup loss map message meta metadata
        metric model monitor name obs order ordering output query range recipe routing shortcut
        state tag target text topology translation value
    """),
    "token": _words("""
        added blank bos class cls delimiter end eod eos eot first fim ignore last mask newline next
        pad padding per prefix sep separator sos special start stop suffix unk unknown
    """),
    "secret": _words("existing pull"),
    "signature": _words("email function method type"),
}
# Before the word that they are listed under, these leave it to the value: `IMAGE_TOKEN` may be a
# tokenizer's `<image>`, or the token of an image service.
DOUBTFUL_QUALIFIERS = {
    "token": _words("additional control image register video"),
    "pass": _words("""
        all backward band by compiler final first forward high last low multi one render second
        single third two
    """),
}
# These only happen to end in a telling word, unlike `STRIPEKEY` and `FTPPASS`.
WHOLE_WORDS = _words("""
    askpass bypass compass donkey hockey hotkey hotkeys jockey keepass mickey monkey monkeys oldpwd
    overpass surpass turkey turnkey valkey whiskey
""")
# After a telling word, these say that the value only describes a secret, as in `TOKEN_TTL`.
DESCRIBING_WORDS = _words("""
    address age alg algo algorithm alias arn attempts audience backend budget cache class column
    command cost count days dim dir directory disabled domain duration enable enabled encoder
    encoding endpoint engine env expiration expire expires expiry field file filename files folder
    format hasher header helper hint host hours id ids index interval issuer iterations kind label
    len length level lifespan lifetime limit location manager max message method min minutes mode
    model module mount ms name names namespace param parameter path pattern policy port prefix
    prompt provider rate ref regex region required reset rotation rounds scheme scope scopes seconds
    size source stdin storage store strategy strength subject template timeout ttl type types uri
    url usage username validators validity var variable version
""")
# In a mapping such as `credentials`, keys that end in these say whose the secret is.
OWNER_WORDS = _words("account database db email login owner profile project realm role tenant user")
# After a telling word, these change nothing, as in `API_TOKEN_PROD`. Nor does a number.
NEUTRAL_WORDS = _words("""
    b backup base ci content current data dev development hash hex json list live local new old pem
    previous primary prod production qa raw sandbox secondary stage staging string test txt v value
""")
# Anywhere in a name, these make a number a count or a switch, as in `max_token=9`.
COUNTING_WORDS = _words("""
    allow ask check cost count disable enable force has hide is max maximum min minimum n need no
    num number per price random require requires show skip total use with without
""")
# As the value of `auth`, these name a method.
AUTH_METHODS = _words("""
    anonymous apikey aws azure basic bearer cert cookie default digest external github google
    gssapi iam ident jwt kerberos key ldap local login md5 mtls none ntlm oauth oauth2 oidc openid
    optional password peer plain required saml sasl scram scram-sha-256 session ssh tls token trust
""")
# Under any name, these are not secret.
SWITCH_VALUES = _words("true false yes no on off enabled disabled")

# --- Shapes ---

# Each is a token's prefix and then its body. The prefixes are facts from the providers'
# documentation and from the rules of the gitleaks scanner. Where a prefix is unmistakable, the
# body's length is not checked, so that a token that is cut short or newly lengthened still counts.
_BODY = r"[\w-]{6,}"
_MIXED_BODY = r"(?=[a-z_-]{0,60}+[A-Z0-9])(?=[\w-]{0,60}?[A-Za-z0-9]{12})[\w-]{16,}"
_KEY_KINDS = ("", "RSA ", "EC ", "DSA ", "OPENSSH ", "ENCRYPTED ", "PGP ")
# The last four characters of an encoding depend on the text that follows, so they are left out.
_ENCODED_KEY_STARTS = "|".join(
    b2a_base64(f"-----BEGIN {kind}PRIVATE KEY".encode(), newline=False).decode()[:-4]
    for kind in _KEY_KINDS
)
TOKEN_SHAPES = {
    "1Password": r"ops_eyJ[\w+/=-]+",
    "age": r"AGE-SECRET-KEY-1\w+",
    "Airtable": r"pat[A-Za-z0-9]{14}\.[0-9a-f]{32,}",
    "Alibaba": r"LTAI[A-Za-z0-9]{12,}",
    "Artifactory": r"(?:AKCp|cmVmd)[A-Za-z0-9]{40,}",
    "Atlassian": r"AT(?:ATT|CTT)3[\w=-]{16,}",
    "AWS": r"(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}\b|ABSK[A-Za-z0-9+/=]{40,}",
    "Azure AD": r"[\w~.]{3}\dQ~[\w~.-]{31,34}",
    "Brevo": rf"x(?:key|smtp)sib-{_BODY}",
    "Databricks": r"dapi[0-9a-f]{32}(?:-\d)?",
    "DigitalOcean": rf"do[opr]_v1_{_BODY}",
    "Discord": r"[MNO][\w-]{23,27}\.[\w-]{6}\.[\w-]{27,}",
    "Django": r"django-insecure-[^\s\"']+",
    "Docker": rf"dckr_[op]at_{_BODY}",
    "Doppler": r"dp\.(?:pt|st|sa|ct)\.[\w.-]{16,}",
    "Dynatrace": r"dt0[a-z]\d\d\.[\w.]{24,}",
    "Fly.io": r"(?:fo1|fm1[ar]|fm2)_[\w+/=-]{32,}",
    "GitHub": r"gh[pousr]_[A-Za-z0-9]{6}\w*|github_pat_(?=\w{0,30}\d)(?![A-Z_]+\b)\w{6,}",
    "GitLab": r"gl(?:pat|ptt|rt|dt|ft|cbt|oas|soat|imt|agent|ffct)-[\w.-]{6,}",
    "Google": r"AIza[\w-]{16,}|GOCSPX-[\w-]{6,}|ya29\.[\w.-]{16,}",
    "Grafana": r"gl(?:c|sa)_[\w+/=]{24,}|eyJrIjoi[A-Za-z0-9=]{32,}",
    "Groq, Perplexity, Replicate, xAI": rf"(?:gsk_|pplx-|r8_|xai-){_MIXED_BODY}",
    "Heroku": rf"HRKU-{_BODY}",
    "Hugging Face": r"(?:hf|api_org)_(?:[A-Za-z0-9]{30,}|(?=[a-z]{0,30}+[A-Z0-9])[A-Za-z0-9]{16,})",
    "JSON Web Token": r"eyJ[\w-]{5,}+=*+\.[\w=-]*+\.[\w.=+/-]*+",
    "LangSmith": rf"lsv2_(?:pt|sk)_{_BODY}",
    "Laravel": r"base64:[A-Za-z0-9+/]{43}=",
    "Linear": rf"lin_(?:api|oauth)_{_BODY}",
    "Mailchimp": r"[0-9a-f]{32}-us\d{1,2}\b",
    "Mailgun": r"key-[0-9a-f]{32}\b",
    "New Relic": rf"NR(?:AK|II|AA|RA)-{_BODY}",
    "Notion": r"(?:ntn|secret)_[A-Za-z0-9]{40,}",
    "npm": r"npm_[A-Za-z0-9]{24,}",
    "NVIDIA, Tavily": rf"(?:nvapi|tvly)-{_MIXED_BODY}",
    "OpenAI, Anthropic": rf"sk-(?:(?:proj|ant|svcacct|admin|or-v1)-{_BODY}|{_MIXED_BODY})",
    "OpenShift": r"sha256~[\w-]{32,}",
    # Compose files write each `$` twice.
    "Password hash": (
        r"(?:\$\$?(?:2[abxy]|[1567y]|apr1|argon2(?:id?|d)|scrypt)|pbkdf2_sha\d{1,3})"
        r"\$(?=[\w$=,+./-]{0,80}?[A-Za-z0-9+./]{16})[\w$=,+./-]++"
    ),
    "PlanetScale": r"pscale_(?:tkn|oauth|pw)_[\w=.-]{6,}",
    "Postman": rf"PMAK-{_BODY}",
    "Private key in Base64": rf"(?:{_ENCODED_KEY_STARTS})[A-Za-z0-9+/=]*+",
    "Pulumi": r"pul-[0-9a-f]{40}",
    "PyPI": r"pypi-Ag[\w-]{16,}",
    "RubyGems": r"rubygems_[0-9a-f]{32,}",
    "SendGrid": r"SG\.[\w-]{8,}+\.[\w-]{8,}",
    "Sentry": r"sntry[su]_[\w+/=]{16,}",
    "Shopify": r"shp(?:at|ca|pa|ss)_[A-Za-z0-9]{6,}",
    "Slack": r"(?:xox[abeoprs]|xapp-\d)[.-][\w.-]{6,}",
    "Square": rf"sq0(?:atp|csp)-{_BODY}|EAA[ACM][\w-]{{40,}}",
    "Stripe": rf"(?:[sr]k_(?:live|test|prod)|whsec)_{_BODY}",
    "Supabase": rf"sb_secret_{_BODY}|sbp_[0-9a-f]{{32,}}",
    "Tailscale": rf"tskey-{_BODY}",
    "Telegram": r"(?:bot)?\d{8,12}:AA[\w-]{30,}",
    "Terraform": r"[A-Za-z0-9]{14}\.atlasv1\.[\w=-]{16,}",
    "Twilio": r"SK[0-9a-f]{32}\b",
    "Vault": r"hv[sbr]\.[\w-]{16,}",
}
# A private key reaches to its last line, or else to the end of the text.
PRIVATE_KEY_START = r"-----BEGIN[ A-Z0-9]{0,40} PRIVATE KEY(?: BLOCK)?-----"
PRIVATE_KEY_END = r"-----END[ A-Z0-9]{0,40} PRIVATE KEY(?: BLOCK)?-----"

# --- Places ---

# In a command, these flags of these programs come before a password. `login` is a subcommand.
PASSWORD_FLAGS = {
    "-a": _words("redis-cli valkey-cli keydb-cli"),
    "-p": _words("mongo mongosh mongodump mongorestore login"),
    "-P": _words("sqlcmd mosquitto_pub mosquitto_sub"),
    "-w": _words("ldapadd ldapmodify ldapsearch ldapwhoami"),
}
# The same, where the command is a list. In text, these have rows of their own below.
LISTED_PASSWORD_FLAGS = PASSWORD_FLAGS | {
    "-p": PASSWORD_FLAGS["-p"] | {"sshpass"},
    "-u": _words("curl"),
    "--user": _words("curl"),
}
# These programs take the password in the same argument as `-p`.
MYSQL_PROGRAMS = _words("mysql mysqladmin mysqldump mariadb mariadb-admin mariadb-dump")
# Each row is a lower-case text that must occur, and a pattern whose one group is the secret. URL
# credentials and `name=value` in its many notations need more than a pattern: see `redaction.py`.
_ARGUMENT = r"""("[^"\n]++"|'[^'\n]++'|[^\s"']++)"""
# In a line of a file, the quotes may be escaped or doubled.
_SQL_STRING = r"""(?:\\?["']){1,2}+((?:[^"'\\\n]|\\(?!["']))++)"""
_URL_PATH = r"([\w/@.=+%-]++)"
_FILE = r"(?=\S{0,200}?[/.])\S++"
_TOKEN68 = r"([^\s\"',;\\]++)"
_HOST_AND_PORT = r"(?!sha\d+:)[\w.-]++:\d{2,5}+(?!\w)"
_NO_SCHEME = r"(?!(?:jdbc|mailto|sips?|xmpp):)"
SECRET_PLACES = (
    ("authorization", rf"(?i:authorization)[\\\"']*+ ?[:=][ \\\"']*+[A-Za-z-]{{3,12}} +{_TOKEN68}"),
    ("bearer", rf"(?:^|(?<=[\"'=]))(?i:bearer) +(?!(?i:tokens?|auth\w*)\b){_TOKEN68}(?! \w)"),
    ("bearer", rf"\b(?i:bearer) +(?=[A-Za-z._-]{{0,200}}+\d|[\w.-]{{20}}){_TOKEN68}"),
    ("basic ", r"\bBasic (?=[A-Za-z][a-z]{0,200}+[A-Z0-9])((?:[A-Za-z0-9+/=]{4}){2,}+)(?![\w ])"),
    ("token ", r"^(?:Token|token) (?=[A-Za-z_-]{0,200}+\d)([\w.-]{12,}+)$"),
    ("jdbc:oracle:", r"(?i:jdbc:oracle:)\w++:[\w$#.]++/(\S{1,200})@"),
    ("@tcp(", r"(?<![^\s=\"'])[\w.-]++:(\S{1,200}?)@tcp\("),
    ("@unix(", r"(?<![^\s=\"'])[\w.-]++:(\S{1,200}?)@unix\("),
    ("hooks.slack.com", rf"hooks\.slack\.com/(?:services|workflows|triggers)/{_URL_PATH}"),
    ("/api/webhooks/", rf"discord(?:app)?\.com/api/webhooks/{_URL_PATH}"),
    (".office.com/", rf"\.office\.com/webhook(?:b2)?/{_URL_PATH}"),
    ("hooks.zapier.com", rf"hooks\.zapier\.com/hooks/catch/{_URL_PATH}"),
    ("maker.ifttt.com", rf"/with/key/{_URL_PATH}"),
    ("api.telegram.org", r"api\.telegram\.org/bot([\w:-]++)"),
    ("hc-ping.com", r"hc-ping\.com/([\w-]++)"),
    (".infura.io", r"\.infura\.io/(?:ws/)?v3/(\w++)"),
    (".alchemy.com", r"\.alchemy\.com/v2/([\w-]++)"),
    ("hook", r"hooks?\b[\w./-]{0,60}?/(?=[A-Za-z_-]{0,40}+\d)((?=[\w-]*?[^\W_]{12})[\w-]{16,200})"),
    ("code=", r"[?&]code=([\w%=+/-]{20,}+)"),
    ("appid=", r"[?&](?i:appid)=(\w{20,}+)"),
    ("cookie:", r"\b(?:Cookie|Set-Cookie): (?=[\w.-]{1,60}+=)([^\r\n\"']++)"),
    ("password ", rf"(?i:\b(?:user|role) [^\n;]{{1,100}}? password) {_SQL_STRING}"),
    ("identified ", rf"(?i:\bidentified (?:with \w{{1,40}}+ )?by) {_SQL_STRING}"),
    ("pass:", r" -pass(?:in|out|word)? [\"']?pass:([^\s\"']++)"),
    ("sqlplus", r"\bsqlplus (?:-\w{1,9}+ ){0,3}[\w$#]++/([^\s@]++)"),
    # A proxy's or a broker's address often has credentials but no scheme.
    ("@", rf"(?<![^\s=\"']){_NO_SCHEME}[\w.-]++:([^\s/@]{{1,200}}+)@{_HOST_AND_PORT}"),
    ("curl", r"\bcurl\b[^\n|;]{0,200}? (?:-u|--user)[ =]?[\"']?[^\s:\"']{0,99}+:([^\s\"']++)"),
    ("mysql", rf"\bmysql\w{{0,9}}+ (?:[^\n|;]{{0,200}}? )?-p{_ARGUMENT}"),
    ("mariadb", rf"\bmariadb[\w-]{{0,9}}+ (?:[^\n|;]{{0,200}}? )?-p{_ARGUMENT}"),
    ("sshpass", rf"\bsshpass -p ?{_ARGUMENT}"),
    (
        "htpasswd",
        rf"\bhtpasswd -(?=\w{{0,4}}b)\w++ (?:{_FILE} )?\S++ {_ARGUMENT}",
    ),
    ("rabbitmqctl", rf"\brabbitmqctl (?:add_user|change_password) \S++ {_ARGUMENT}"),
    ("machine ", rf"\bmachine \S++\s++login \S++\s++password {_ARGUMENT}"),
    ("requirepass", rf"(?m)^requirepass {_ARGUMENT}"),
    ("masterauth", rf"(?m)^masterauth {_ARGUMENT}"),
    *(
        (program, rf"(?<![\w-]){program} (?:[^\n|;&]{{0,200}}? )?{flag} (?!-){_ARGUMENT}")
        for flag, programs in PASSWORD_FLAGS.items()
        for program in sorted(programs)
    ),
)
# In URLs of these schemes, `host:80/a@b` is a port and a path. In others, `80/a` is a password.
WEB_SCHEMES = _words("http https ws wss oci docker git ssh file ftp sftp")
# In URLs of these schemes, a user without a password is usually a token.
TOKEN_SCHEMES = _words("http https ws wss redis rediss nats")
# A connection string's setting may have a name of several words, which starts with one of these.
SETTING_FIRST_WORDS = _words("""
    application command connect connection data initial integrated max min multi multiple packet
    persist search ssl trust user
""")
# In a mapping with one of these keys and `value`, the first names the second.
NAMING_KEYS = ("name", "key", "Name", "Key", "ParameterKey")
VALUE_KEYS = ("value", "Value", "ParameterValue")
# In a Kubernetes object with `kind: Secret`, these keys hold the secrets.
SECRET_DATA_KEYS = ("data", "stringData")


class Evidence(IntEnum):
    """What a name says about its value."""

    NONE = 0
    # The name is about a secret, as `TOKEN_ID` is. Only a random-looking value is one.
    DESCRIBES = 1
    # The name may mean a secret, as `MAILGUN_KEY` may. A number or plain words are not one.
    POSSIBLE = 2
    # The name means a secret. Only a switch, a path or a count is not one.
    STRONG = 3


_NAME_LENGTH = 100
# The product `n8n` is one word, because `n` by itself means a count.
_WORD = re.compile(r"(?i:n8n)|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_TELLING_ENDING = r"passwords?|passwd|passphrase|secrets?|token|credentials?|keys?|pass|pwd"
_GLUED_WORDS = re.compile(
    rf"(.+?)({_TELLING_ENDING})"
    rf"|({'|'.join(sorted(SECRET_QUALIFIERS))})(tokens|pw|auth)"
    rf"|(.*(?:{_TELLING_ENDING}))(dev|prod|staging|test)"
)
# Before a glued `key`, these are split off in turn, as in `OPENAIAPIKEY`.
_GLUED_QUALIFIER = re.compile(r"(.+)(api|access|encryption|master|private|signing)")
_NUMBER = re.compile(r"[-+]?(?:\d[\d_]{0,11}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+|[a-zA-Z]{1,2})?")
_ORDINARY_WORDS = re.compile(r"(?:[A-Z]?[a-z]{1,15}|[A-Z]{1,5})(?:[ _.,/:]++[A-Za-z][a-z]{0,14})*+")
_SPECIAL_TOKEN = re.compile(r"</?\|?[\w ▁-]{1,30}\|?>|\[[A-Z_]{1,12}\]")
_PATH = re.compile(
    r"(?:/(?:app|certs?|config|data|etc|home|keys|mnt|opt|root|run|secrets|srv|tmp|Users|usr|var)/"
    r"|\.\.?[/\\]|~/|[A-Z]:\\|file:/+)[\w./\\ -]*+"
    r"|[\w./\\-]+\.(?:asc|cer|crt|der|env|gpg|jks|json|key|keytab|p8|p12|pem|pfx|txt|ya?ml)"
)
_PASSWORD_WORDS = _words("password passwd passphrase pwd pass pw")
_FILE_NAME = re.compile(r"[\w-]++(?:\.[\w-]++)++")
# This is the key of an object in a bucket, such as `exports/2024/data.csv`.
_FILE_IN_FOLDER = re.compile(r"(?:[\w=.-]++/)++[\w-]++(?:\.[a-z][a-z0-9]{1,6})++")
# A count is small or round, and a numeric password is seldom either.
_CODE_NUMBER = re.compile(r"\d{5,}+(?<!00)")
_PIN = re.compile(r"\d{4,12}")
# The first condition leaves out an address on a blockchain, which is public.
_RANDOM = re.compile(
    r"(?!0x[0-9a-fA-F]{40}\Z)"
    r"(?=[\w+/=.~-]*?[A-Za-z0-9]{12})(?=\D*+\d)(?=[^A-Za-z]*+[A-Za-z])[\w+/=.~-]{16,}"
)


def is_secret_name(name: str) -> bool:
    """Return whether a name means a secret, where its value is not known."""
    return evidence_of(name) is Evidence.STRONG


def is_secret_setting(name: str, text: str | None) -> bool:
    """Return whether `text` is a secret, given its name. None stands for an unknown value."""
    evidence = evidence_of(name)
    if evidence is Evidence.NONE or not text:
        return evidence is Evidence.STRONG
    if len(text) > 200:
        return evidence > Evidence.DESCRIBES or looks_random(text[:200])
    words = _words_of(name)
    if is_switch_or_path(text):
        # A password such as `my.key` is likelier than a password's file without a folder.
        return words[-1] in _PASSWORD_WORDS and _FILE_NAME.fullmatch(text) is not None
    if evidence is Evidence.DESCRIBES:
        return looks_random(text)
    if words[-1] == "pin" and evidence is Evidence.POSSIBLE:
        return _PIN.fullmatch(text) is not None
    if words[-2:] == ("proxy", "pass") and "://" in text:
        return False
    if _NUMBER.fullmatch(text):
        return _is_secret_number(text, words, evidence)
    if _SPECIAL_TOKEN.fullmatch(text) and ("token" in words or "tokens" in words):
        return False
    if text.lower() in AUTH_METHODS and words[-1] in ("auth", "authorization"):
        return False
    if evidence is Evidence.STRONG:
        return True
    if _FILE_IN_FOLDER.fullmatch(text):
        return False
    is_ordinary = len(text) < 6 or "://" in text or _is_ordinary_words(text)
    return not is_ordinary or any(word in text.lower() for word in ("secret", "pass"))


def ends_in_secret_word(name: str) -> bool:
    """Return whether a name surely means a secret and ends in the word that says so."""
    last = _words_of(name)[-1] if is_secret_name(name) else ""
    return last in SECRET_WORDS or last in AMBIGUOUS_WORDS


@lru_cache(maxsize=16_384)
def may_hold_secrets(name: str) -> bool:
    """Return whether a mapping of this name may hold secrets under keys that are mere labels."""
    return ends_in_secret_word(name) or name.lower() == "tokens"


def member_name(collection: str, key: str) -> str | None:
    """Return the name by which to judge a key of a mapping like `passwords`, or None to show it."""
    words, name = _words_of(key), f"{collection}_{key}"
    names_owner = bool(words) and words[-1] in OWNER_WORDS
    return name if not names_owner and evidence_of(name) >= Evidence.POSSIBLE else None


def is_switch_or_path(text: str) -> bool:
    """Return whether the text is a boolean or plainly the path of a file."""
    return len(text) <= 200 and (text.lower() in SWITCH_VALUES or bool(_PATH.fullmatch(text)))


def looks_random(text: str) -> bool:
    """Return whether the text is a long run of letters and digits, as generated secrets are."""
    return len(text) <= 200 and _RANDOM.fullmatch(text) is not None


@lru_cache(maxsize=16_384)
def evidence_of(name: str) -> Evidence:
    """Return the strongest evidence that any word of the name gives."""
    if name == "PWD":
        return Evidence.NONE
    words = _words_of(name)
    telling = (
        _evidence_of_word(word, words[index - 1] if index else "", words[index + 1 :])
        for index, word in enumerate(words)
        if word in SECRET_WORDS or word in AMBIGUOUS_WORDS
    )
    return max(telling, default=Evidence.NONE)


def _evidence_of_word(word: str, before: str, after: tuple[str, ...]) -> Evidence:
    singular = word if word == "pass" else word.removesuffix("s")
    if (singular == "key" and before in PUBLIC_KEY_QUALIFIERS) or (word == "pin" and after):
        return Evidence.NONE
    if before in PLAIN_QUALIFIERS.get(singular, ()):
        return Evidence.NONE if after else Evidence.DESCRIBES
    if before in DOUBTFUL_QUALIFIERS.get(singular, ()):
        return Evidence.NONE if after else Evidence.POSSIBLE
    is_sure = word in SECRET_WORDS or (singular in ("key", "token") and before in SECRET_QUALIFIERS)
    if not DESCRIBING_WORDS.isdisjoint(after):
        is_kept_close = word in SECRET_WORDS or singular == "token" or "header" in after
        return Evidence.DESCRIBES if is_kept_close else Evidence.NONE
    if is_sure:
        return Evidence.STRONG
    if after:
        is_likely = singular == "token" or (word in ("pass", "pw") and bool(before))
        return Evidence.POSSIBLE if is_likely else Evidence.DESCRIBES
    is_vague = word in ("key", "keys", "tokens", "signature", "sig", "cookie", "pin")
    return Evidence.POSSIBLE if is_vague and before not in SECRET_QUALIFIERS else Evidence.STRONG


def _is_ordinary_words(text: str) -> bool:
    return len(text) <= 40 and _ORDINARY_WORDS.fullmatch(text) is not None


def _is_secret_number(text: str, words: tuple[str, ...], evidence: Evidence) -> bool:
    """Return whether a number is a secret under this name, as a PIN is, and not a count."""
    if _CODE_NUMBER.fullmatch(text):
        may_be_secret = evidence is Evidence.STRONG or words[-1] in ("pass", "token")
        # Counts of tokens reach into the millions.
        if not SECRET_WORDS.isdisjoint(words) or (may_be_secret and len(text) > 7):
            return True
    ends_in_it = words[-1] in SECRET_WORDS or words[-1] in AMBIGUOUS_WORDS
    return evidence is Evidence.STRONG and ends_in_it and COUNTING_WORDS.isdisjoint(words)


@lru_cache(maxsize=16_384)
def _words_of(name: str) -> tuple[str, ...]:
    """Split a name into lower-case words, without the numbers and neutral words at its end."""
    words: list[str] = []
    for word in map(str.lower, _WORD.findall(name[-_NAME_LENGTH:])):
        if words and f"{words[-1]}_{word}" in SECRET_PAIRS:
            words[-1] = "secret"
        else:
            words += _unglued(word)
    while words and (words[-1].isdigit() or words[-1] in NEUTRAL_WORDS):
        words.pop()
    return tuple(words)


def _unglued(word: str) -> list[str]:
    """Split the telling words off a word such as `pgpassword` or `awssecretkey`."""
    is_whole = word in WHOLE_WORDS or word in SECRET_WORDS
    glued = None if is_whole else _GLUED_WORDS.fullmatch(word)
    if glued is None:
        return [word]
    start, ending = filter(None, glued.groups())
    qualified = _GLUED_QUALIFIER.fullmatch(start) if ending.startswith("key") else None
    return [*(qualified.groups() if qualified else _unglued(start)), ending]


def forget_names() -> None:
    """Empty the caches, whose keys would keep a closed file's memory from being returned."""
    for cached in (may_hold_secrets, evidence_of, _words_of):
        cached.cache_clear()
