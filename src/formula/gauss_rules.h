/* The nodes and weights of Gauss's quadrature rules, from GSL. Nodes rise with k = 1, ..., n, and
 * are symmetric about 0 to the last bit. Each function gives NaN unless k and n are whole numbers
 * with 1 <= k <= n <= MAX_RULE_POINTS. */
#ifndef FORMULA_GAUSS_RULES_H
#define FORMULA_GAUSS_RULES_H

enum { MAX_RULE_POINTS = 1024 };

/* For the integral of f over [-1, 1]. */
double gauss_node(double k, double n);
double gauss_weight(double k, double n);
/* For the integral of f(x) exp(-x^2) over the whole line. */
double hermite_node(double k, double n);
double hermite_weight(double k, double n);

#endif
