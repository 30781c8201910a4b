@node -e "process.stdin.pipe(process.stdout)"
