# Installing. The program finds its cases in ../share/relaxfv from where it lies.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

SHARED_FILES := $(patsubst data/%,%,$(wildcard data/*.csv data/cases/* data/verify/*)) \
                $(wildcard examples/* docs/*.md docs/*.png docs/gallery/*) README.md
HEADERS      := $(notdir $(wildcard include/relaxfv/*.h))
to_prefix     = $(DESTDIR)$(PREFIX)
to_libraries  = $(DESTDIR)$(LIBDIR)

.PHONY: install uninstall dist

## install   install under $(DESTDIR)$(PREFIX), by default /usr/local
install: all
	install -D -m 755 $(BUILD)/relaxfv "$(to_prefix)/bin/relaxfv"
	install -D -m 644 -t "$(to_prefix)/include/relaxfv" $(HEADERS:%=include/relaxfv/%)
	install -D -m 644 -t "$(to_libraries)" $(BUILD)/librelaxfv.a $(BUILD)/$(SONAME)
	ln -sf $(SONAME) "$(to_libraries)/librelaxfv.so"
	install -D -m 644 docs/relaxfv.1 "$(to_prefix)/share/man/man1/relaxfv.1"
	@for file in $(SHARED_FILES); do \
	    from=$$file; [ -e $$from ] || from=data/$$file; \
	    install -D -m 644 $$from "$(to_prefix)/share/relaxfv/$$file" || exit 1; \
	done
	@install -d "$(to_libraries)/pkgconfig"
	@printf '%s\n' "prefix=$$(echo "$(PREFIX)" | sed 's/ /\\ /g')" \
	    "libdir=$$(echo "$(LIBDIR)" | sed 's/ /\\ /g')" '' 'Name: relaxfv' \
	    'Description: Hyperbolic balance laws with stiff relaxation' 'Version: $(VERSION)' \
	    'Cflags: -I$${prefix}/include' 'Libs: -L$${libdir} -Wl,-rpath,$${libdir} -lrelaxfv -lm' \
	    'Libs.private: $(LIBS) -fopenmp' > "$(to_libraries)/pkgconfig/relaxfv.pc"

## uninstall remove what install put there
uninstall:
	rm -f "$(to_prefix)/bin/relaxfv" "$(to_prefix)/share/man/man1/relaxfv.1"
	@for file in $(HEADERS:%=include/relaxfv/%) $(SHARED_FILES:%=share/relaxfv/%); do \
	    rm -f "$(to_prefix)/$$file"; done
	@for file in librelaxfv.a librelaxfv.so $(SONAME) pkgconfig/relaxfv.pc; do \
	    rm -f "$(to_libraries)/$$file"; done
	@for folder in include/relaxfv $(addprefix share/relaxfv/,cases verify examples docs) share/relaxfv; do \
	    rmdir "$(to_prefix)/$$folder" 2>/dev/null || true; done

## dist      pack the sources into build/relaxfv-VERSION.tar.gz
dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/relaxfv-$(VERSION).tar.gz --transform 's|^|relaxfv-$(VERSION)/|' --sort=name \
	    --owner=0 --group=0 .ci .clang-format .clang-tidy .flake8 MANIFEST.in Makefile README.md \
	    pyproject.toml setup.py bench data docs examples include mk python/relaxfv/*.py python/relaxfv/py.typed \
	    src tests verify
