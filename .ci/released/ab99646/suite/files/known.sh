# regtest: todo it should not complain
echo wrong >&2
