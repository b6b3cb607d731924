/* Decodes the Latin charsets that web services still declare. */
#include "charset.h"

#include <stdint.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

/* As in browsers, ISO 8859-1 and -9 are read as the Windows code pages that extend them. */
static const struct charset {
	const char *names;
	const char *upper_half; /* the characters of 0x80 to 0xff, with _ where there is none */
} charsets[] = {
    {"iso-8859-1 iso8859-1 iso_8859-1 latin1 latin-1 l1 windows-1252 cp1252 us-ascii",
        "€_‚ƒ„…†‡ˆ‰Š‹Œ_Ž__‘’“”•–—˜™š›œ_žŸ\u00a0¡¢£¤¥¦§¨©ª«¬\u00ad®¯°±²³´µ¶·¸¹º»¼½¾¿"
        "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ"},
    {"iso-8859-15 iso8859-15 iso_8859-15 latin9 latin-9",
        "________________________________\u00a0¡¢£€¥Š§š©ª«¬\u00ad®¯°±²³Žµ¶·ž¹º»ŒœŸ¿"
        "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ"},
    {"iso-8859-2 iso8859-2 iso_8859-2 latin2 latin-2",
        "________________________________\u00a0Ą˘Ł¤ĽŚ§¨ŠŞŤŹ\u00adŽŻ°ą˛ł´ľśˇ¸šşťź˝žż"
        "ŔÁÂĂÄĹĆÇČÉĘËĚÍÎĎĐŃŇÓÔŐÖ×ŘŮÚŰÜÝŢßŕáâăäĺćçčéęëěíîďđńňóôőö÷řůúűüýţ˙"},
    {"windows-1250 cp1250",
        "€_‚_„…†‡_‰Š‹ŚŤŽŹ_‘’“”•–—_™š›śťžź\u00a0ˇ˘Ł¤Ą¦§¨©Ş«¬\u00ad®Ż°±˛ł´µ¶·¸ąş»Ľ˝ľż"
        "ŔÁÂĂÄĹĆÇČÉĘËĚÍÎĎĐŃŇÓÔŐÖ×ŘŮÚŰÜÝŢßŕáâăäĺćçčéęëěíîďđńňóôőö÷řůúűüýţ˙"},
    {"iso-8859-9 iso8859-9 iso_8859-9 latin5 windows-1254 cp1254",
        "€_‚ƒ„…†‡ˆ‰Š‹Œ____‘’“”•–—˜™š›œ__Ÿ\u00a0¡¢£¤¥¦§¨©ª«¬\u00ad®¯°±²³´µ¶·¸¹º»¼½¾¿"
        "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏĞÑÒÓÔÕÖ×ØÙÚÛÜİŞßàáâãäåæçèéêëìíîïğñòóôõö÷øùúûüışÿ"},
};

static const struct charset *
find_charset(struct span name)
{
	for (const struct charset *row = charsets; row < charsets + COUNT_OF(charsets); row++)
		for (struct span names = span_of(row->names), known;
		     span_next(&names, ' ', &known);)
			if (span_equal_nocase(name, known))
				return row;
	return NULL;
}

bool
charset_decode(struct buf *out, struct span raw, struct span name)
{
	const struct charset *charset = find_charset(name);
	uint32_t codes[256];
	struct span upper_half;

	if (charset == NULL)
		return false;
	upper_half = span_of(charset->upper_half);
	for (uint32_t byte = 0; byte < COUNT_OF(codes); byte++)
		if ((codes[byte] = byte < 0x80 ? byte : utf8_next(&upper_half)) == '_' &&
		    byte != '_')
			codes[byte] = UTF8_REPLACEMENT;
	for (size_t i = 0; i < raw.len; i++)
		utf8_add(out, codes[(uint8_t)raw.data[i]]);
	return true;
}
