# A job.
{name :string, retries :int, tags [:string]?}
