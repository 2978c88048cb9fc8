#include "base/names.h"
#include "base/text.h"
#include "cli/cli.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static rfv_status find_option(const command *c, const char *word, int *index, rfv_error *error)
{
    const char *names[MAX_OPTIONS + 1];
    int count = 0;
    for (; count < MAX_OPTIONS && c->options[count].name; count++) {
        names[count] = c->options[count].name;
        if (strcmp(word, names[count]) == 0 ||
            (c->options[count].brief && strcmp(word, c->options[count].brief) == 0)) {
            *index = count;
            return RFV_OK;
        }
    }
    names[count++] = "--help";
    return REFUSE(error, "%s has no option '%.80s'; did you mean '%s'?", c->name, word,
                  names[nearest_name(word, names, count)]);
}

rfv_status parse_arguments(const command *c, char **words, int count, arguments *given,
                           rfv_error *error)
{
    *given = (arguments){.words = words};
    bool options_ended = false;
    for (int n = 0; n < count; n++) {
        char *word = words[n];
        if (options_ended || word[0] != '-') {
            words[given->count++] = word;
            continue;
        }
        options_ended = strcmp(word, "--") == 0;
        if (options_ended)
            continue;
        char *value = strchr(word, '=');
        if (value)
            *value++ = '\0';
        int index = 0;
        TRY(find_option(c, word, &index, error));
        const option *o = &c->options[index];
        if (given->values[index])
            return REFUSE(error, "%s is given twice", word);
        if (o->value && !value && n + 1 == count)
            return REFUSE(error, "%s needs a value: %s %s", word, word, o->value);
        if (!o->value && value)
            return REFUSE(error, "%s takes no value", word);
        given->values[index] = !o->value ? "" : value ? value : words[++n];
    }
    return RFV_OK;
}

rfv_status read_whole_number(const char *option_name, const char *chars, int *value,
                             rfv_error *error)
{
    double number = 0;
    if (!parse_number(chars, &number) || number < 1 || number > INT_MAX || number != floor(number))
        return REFUSE(error, "%s: '%.40s' is not a positive whole number", option_name, chars);
    *value = (int)number;
    return RFV_OK;
}

rfv_status read_real_number(const char *option_name, const char *chars, double *value,
                            rfv_error *error)
{
    if (!parse_number(chars, value) || !isfinite(*value) || *value < 0)
        return REFUSE(error, "%s: '%.40s' is not a number from 0 up", option_name, chars);
    return RFV_OK;
}

rfv_status read_list(const char *option_name, const char *chars, item_list *list, rfv_error *error)
{
    for (list->count = 0;; chars++) {
        chars += strspn(chars, " ");
        const size_t length = strcspn(chars, ",");
        if (length == 0 || length >= sizeof list->items[0] || list->count == MAX_LIST_ITEMS)
            return REFUSE(error, "%s takes 1 to %d short items, separated by commas", option_name,
                          MAX_LIST_ITEMS);
        char *item = list->items[list->count++];
        snprintf(item, length + 1, "%s", chars);
        trim(item);
        chars += length;
        if (!*chars)
            return RFV_OK;
    }
}
