// SPDX-License-Identifier: GPL-2.0-or-later
/* D-Bus values as json-c's, which is how linmotctl holds whatever it prints. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "linmotctl/ctl_private.h"

json_object *json_member(json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

const char *json_text(json_object *object, const char *key)
{
	return json_object_get_string(json_member(object, key)) ?: "";
}

int64_t json_integer(json_object *object, const char *key)
{
	return json_object_get_int64(json_member(object, key));
}

double json_number(json_object *object, const char *key)
{
	return json_object_get_double(json_member(object, key));
}

bool json_flag(json_object *object, const char *key)
{
	return json_object_get_boolean(json_member(object, key));
}

void json_copy(json_object *to, const char *key, json_object *from, const char *from_key)
{
	json_object_object_add(to, key, json_object_get(json_member(from, from_key)));
}

json_object *ctl_json_decimal(double value, int decimals)
{
	char text[400];
	int length;

	if (!isfinite(value))
		return NULL;
	length = snprintf(text, sizeof(text), "%.*f", decimals, value);
	while (decimals && text[length - 1] == '0')
		text[--length] = '\0';
	if (text[length - 1] == '.')
		text[--length] = '\0';
	return json_object_new_double_s(value, strcmp(text, "-0") == 0 ? "0" : text);
}

static int read_basic(sd_bus_message *message, char type, json_object **value)
{
	union {
		uint8_t y;
		int16_t n;
		uint16_t q;
		int32_t i;
		uint32_t u;
		int64_t x;
		uint64_t t;
		double d;
		const char *s;
	} basic;
	int ret = sd_bus_message_read_basic(message, type, &basic);

	if (ret < 0)
		return ret;
	if (strchr("sog", type))
		*value = json_object_new_string(basic.s);
	else if (type == 'b')
		*value = json_object_new_boolean(basic.i);
	else if (type == 'd')
		*value = ctl_json_decimal(basic.d, 9);
	else if (type == 't')
		*value = json_object_new_uint64(basic.t);
	else
		*value = json_object_new_int64(type == 'y' ? basic.y :
					       type == 'n' ? basic.n :
					       type == 'q' ? basic.q :
					       type == 'u' ? basic.u :
					       type == 'x' ? basic.x :
							     basic.i);
	return 0;
}

static int read_elements(sd_bus_message *message, bool entries, json_object *container)
{
	while (sd_bus_message_at_end(message, false) == 0) {
		json_object *element, *key;
		int ret = ctl_read_json(message, &element);

		if (ret < 0)
			return ret;
		if (!entries) {
			json_object_array_add(container, element);
			continue;
		}
		key = json_object_array_get_idx(element, 0);
		json_object_object_add(container, json_object_get_string(key) ?: "",
				       json_object_get(json_object_array_get_idx(element, 1)));
		json_object_put(element);
	}
	return 0;
}

int ctl_read_json(sd_bus_message *message, json_object **value)
{
	const char *contents;
	char type;
	int ret = sd_bus_message_peek_type(message, &type, &contents);

	*value = NULL;
	if (ret <= 0)
		return ret ?: -EPROTO;
	if (!contents)
		return read_basic(message, type, value);
	ret = sd_bus_message_enter_container(message, type, contents);
	if (ret >= 0 && type == 'v') {
		ret = ctl_read_json(message, value);
	} else if (ret >= 0) {
		bool entries = type == 'a' && contents[0] == '{';

		*value = entries ? json_object_new_object() : json_object_new_array();
		ret = *value ? read_elements(message, entries, *value) : -ENOMEM;
	}
	if (ret >= 0)
		ret = sd_bus_message_exit_container(message);
	if (ret >= 0)
		return 0;
	json_object_put(*value);
	*value = NULL;
	return ret;
}
