/* Functions and words that other languages have, and how to write them here. */
#ifndef FORMULA_FOREIGN_NAMES_H
#define FORMULA_FOREIGN_NAMES_H

/* These give NULL for a name that they do not know. */
const char *advice_on_function(const char *name);
const char *advice_on_word(const char *name);

#endif
