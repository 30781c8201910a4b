@node -p "process.env[process.argv[1]] ?? process.exit(1)" -- %*
