from stabreg._cli.main import main

raise SystemExit(main())
