"""The dialect of OmegaConf and Hydra, which writes `${oc.env:PORT,80}`."""
