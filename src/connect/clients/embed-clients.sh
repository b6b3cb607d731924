#!/bin/sh
# Prints the data files of clients/ as rows of the table in client.c. The compiler then refuses
# any key that `struct client` does not have.
set -eu

c_string() {
	printf '"%s"' "$(printf '%s' "$1" | sed 's/[\\"?]/\\&/g')"
}

c_name() {
	printf '%s' "$1" | LC_ALL=C tr 'a-z-' 'A-Z_'
}

c_blocker() {
	printf '%s\n' "$1" | {
		read -r path keys test word advice
		printf '%s, %s, BLOCKER_%s, %s, %s' "$(c_string "$path")" "$(c_string "$keys")" \
			"$(c_name "$test")" "$(c_string "${word%:}")" "$(c_string "$advice")"
	}
}

for file; do
	name=${file##*/}
	places=0 blockers=0
	printf '{\n\t.name = "%s",\n' "${name%.conf}"
	while read -r key _ value; do
		case $key in
		'' | '#'*) continue ;;
		file | optional | twin | layer | profile | separate | former | or)
			field="places[$places] = {PLACE_$(c_name "$key"), $(c_string "$value")}"
			places=$((places + 1))
			;;
		blocker)
			field="blockers[$blockers] = {$(c_blocker "$value")}"
			blockers=$((blockers + 1))
			;;
		format) field="form.format = CONFIG_$(c_name "$value")" ;;
		parent | type | env) field="form.$key = $(c_string "$value")" ;;
		command_is_list | rejects_bom | needs_utf8) field="form.$key = $value" ;;
		never_in_wsl) field="$key = $value" ;;
		*) field="$key = $(c_string "$value")" ;;
		esac
		printf '\t.%s,\n' "$field"
	done <"$file"
	printf '},\n'
done
