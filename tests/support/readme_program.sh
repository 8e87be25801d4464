#!/usr/bin/env bash
# Prints the first C++ block of a page.
awk '/^```cpp/ { inside = 1; next } inside && /^```/ { exit } inside' "$1"
