exports_files(["write-bazelrc"])
