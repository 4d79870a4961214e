dir: null       # a folder or zip; null is FLEETREADY_CMAPSS_DIR, then a download
mirrors: null   # a list of addresses of CMAPSSData.zip; null is the known ones
