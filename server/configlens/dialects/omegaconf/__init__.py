"""The dialect of OmegaConf, the Python configuration library behind Hydra: `${oc.env:PORT,80}`."""
