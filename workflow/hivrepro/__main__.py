from hivrepro.cli import main

raise SystemExit(main())
