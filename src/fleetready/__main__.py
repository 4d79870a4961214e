from fleetready._cli import main

raise SystemExit(main())
