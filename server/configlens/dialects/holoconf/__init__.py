"""The default dialect, which writes `${env:PORT,default=80}` as the holoconf library does."""
