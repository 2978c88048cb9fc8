/* strptime would need a list of formats, follows the locale, and has no fractions of a second. */
#include "data/dates.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { SECONDS_PER_DAY = 86400 };

typedef struct {
    int value, digits; /* a month's name has no digits */
} date_part;

static int take_digits(const char **at, int most, int *value)
{
    int digits = 0;
    for (*value = 0; digits < most && is_digit(**at); digits++)
        *value = 10 * *value + (*(*at)++ - '0');
    return digits;
}

static bool take_word(const char **at, const char *word, size_t length)
{
    for (size_t n = 0; n < length; n++)
        if (lower_case((*at)[n]) != word[n])
            return false;
    *at += length;
    return true;
}

static bool take_part(const char **at, date_part *part)
{
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    part->digits = take_digits(at, 4, &part->value);
    for (int n = 0; n < 12 && part->digits == 0 && part->value == 0; n++)
        if (take_word(at, months[n], strlen(months[n])) || take_word(at, months[n], 3))
            part->value = n + 1;
    return (part->digits > 0 || part->value > 0) && !is_digit(**at);
}

static int leap_years_before(int year)
{
    return (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
}

static double seconds_of_day(date_part year, int month, int day)
{
    static const int starts[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    /* Two digits stand for 1969 to 2068, as in POSIX. */
    const int whole = year.digits == 4 ? year.value : year.value + (year.value < 69 ? 2000 : 1900);
    const int leap = leap_years_before(whole + 1) - leap_years_before(whole);
    if ((year.digits != 4 && year.digits != 2) || month < 1 || month > 12 || day < 1 ||
        day > starts[month] - starts[month - 1] + (month == 2) * leap)
        return NAN;
    return SECONDS_PER_DAY *
           (365.0 * (whole - 1970) + leap_years_before(whole) - leap_years_before(1970) +
            starts[month - 1] + (month > 2) * leap + day - 1);
}

/* Eight digits are a date only in years that someone may have logged. */
static bool take_compact_date(const char **at, double *whole)
{
    const size_t length = strspn(*at, "0123456789");
    int year = 0, month = 0, day = 0;
    if (length != 8 && length != 12 && length != 14)
        return false;
    take_digits(at, 4, &year);
    take_digits(at, 2, &month);
    take_digits(at, 2, &day);
    whole[DAY_FIRST] = whole[MONTH_FIRST] = seconds_of_day((date_part){year, 4}, month, day);
    return year >= 1800 && year < 2200 && !isnan(*whole);
}

static bool take_date(const char **at, double *whole)
{
    date_part parts[3];
    char mark = '\0';
    for (int n = 0; n < 3; n++) {
        const size_t gap = n ? strspn(*at, "-/., ") : 0;
        if (n == 1)
            mark = **at;
        *at += gap;
        if ((n > 0 && (gap == 0 || gap > 2)) || !take_part(at, &parts[n]))
            return false;
    }
    if ((parts[0].digits && parts[1].digits && !strchr("-/.", mark)) || parts[2].digits == 0)
        return false;
    if (parts[0].digits == 4) {
        whole[DAY_FIRST] = whole[MONTH_FIRST] =
            seconds_of_day(parts[0], parts[1].value, parts[2].value);
        return true;
    }
    whole[DAY_FIRST] = seconds_of_day(parts[2], parts[1].value, parts[0].value);
    whole[MONTH_FIRST] = seconds_of_day(parts[2], parts[0].value, parts[1].value);
    if (parts[0].digits == 0)
        whole[DAY_FIRST] = whole[MONTH_FIRST];
    else if (parts[1].digits == 0 || mark == '.')
        whole[MONTH_FIRST] = whole[DAY_FIRST];
    return true;
}

static double take_fraction(const char **at)
{
    double digits = 0, scale = 1;
    if ((**at != '.' && **at != ',') || !is_digit((*at)[1]))
        return 0;
    for (++*at; is_digit(**at); ++*at) {
        digits = 10 * digits + (**at - '0');
        scale *= 10;
    }
    return digits / scale;
}

/* Returns the seconds that the zone is ahead of UTC. */
static int take_zone(const char **at, moment *found)
{
    int hours = 0, minutes = 0;
    *at += strspn(*at, " ");
    found->has_zone = take_word(at, "z", 1) || take_word(at, "utc", 3) || take_word(at, "gmt", 3);
    if ((**at != '+' && **at != '-') || !is_digit((*at)[1]))
        return 0;
    const int sign = *(*at)++ == '+' ? 1 : -1;
    take_digits(at, 2, &hours);
    *at += **at == ':';
    take_digits(at, 2, &minutes);
    found->has_zone = true;
    return sign * (3600 * hours + 60 * minutes);
}

/* Without a date, the hours may count on past 24. */
static bool take_clock(const char **at, moment *found, double *whole)
{
    int hours = 0, minutes = 0, seconds = 0;
    const bool is_compact = found->has_date && strspn(*at, "0123456789") >= 4;
    if (!take_digits(at, is_compact ? 2 : 6, &hours) || (!is_compact && !take_word(at, ":", 1)) ||
        take_digits(at, 2, &minutes) != 2)
        return false;
    const bool has_seconds = is_compact ? is_digit(**at) : take_word(at, ":", 1);
    if (has_seconds && take_digits(at, 2, &seconds) != 2)
        return false;
    found->fraction = has_seconds ? take_fraction(at) : 0;
    *at += strspn(*at, " ");
    const bool is_morning = take_word(at, "am", 2), is_afternoon = take_word(at, "pm", 2);
    if (is_morning || is_afternoon)
        hours = hours > 12 ? -1 : hours % 12 + 12 * is_afternoon;
    *whole = 3600.0 * hours + 60 * minutes + seconds - take_zone(at, found);
    return hours >= 0 && minutes < 60 && seconds <= 60 && (hours <= 24 || !found->has_date);
}

bool parse_moment(const char *chars, moment *found)
{
    const char *at = chars;
    *found = (moment){0};
    found->has_date = take_compact_date(&at, found->whole);
    at = found->has_date ? at : chars;
    found->has_date = found->has_date || take_date(&at, found->whole);
    if (found->has_date) {
        at += strspn(at, "T_, ");
    } else {
        at = chars;
        found->whole[DAY_FIRST] = found->whole[MONTH_FIRST] = 0;
    }
    double clock = 0;
    found->has_clock = *at != '\0';
    if (found->has_clock && !take_clock(&at, found, &clock))
        return false;
    for (int order = 0; order < DATE_ORDERS; order++)
        found->whole[order] += clock;
    return (found->has_date || found->has_clock) && !*at;
}
