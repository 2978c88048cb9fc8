# The Python package. Nothing else in the build needs Python.

# Debian's own, which sees the packages of `make deps`.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
WITH_PACKAGE = PYTHONPATH=$(abspath $(BUILD))/python PYTHONDONTWRITEBYTECODE=1

.PHONY: python package-data

# All of the package but its modules; setup.py names the folder.
package-data: $(BUILD)/$(SONAME)
	@rm -rf "$${PACKAGE_FOLDER:?}/cases" "$$PACKAGE_FOLDER/librelaxfv.so"
	@install -D -m 644 -t "$$PACKAGE_FOLDER/cases" data/cases/*
	@touch "$$PACKAGE_FOLDER/py.typed"
	@$(OBJCOPY) --strip-debug $< "$$PACKAGE_FOLDER/librelaxfv.so"

## python    put the Python package together in build/python, to use without installing it
python: export PACKAGE_FOLDER = $(BUILD)/python/relaxfv
python: package-data
	@rm -f "$$PACKAGE_FOLDER"/*.py
	@cp python/relaxfv/*.py "$$PACKAGE_FOLDER"
