"""The default dialect, `${env:PORT,default=80}`, from the Python configuration library holoconf."""
