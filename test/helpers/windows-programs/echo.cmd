@node -p "process.argv.slice(1).join(' ')" -- %*
