"""The methods: objects in, tables out. Nothing here or below opens a file, prints or exits."""
