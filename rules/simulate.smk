# The example world's input files, and the truth that they were drawn from.

if STUDY.simulate is not None:
    for name, source in STUDY.sources.items():
        for path in source.files():
            if path not in WRITTEN and not (DATA / path).exists():
                sys.exit(
                    f'\nError: sources.{name}: the simulator writes no "{path}". For files of '
                    "your own, remove `simulate` and set data_dir to their folder.\n"
                )

    rule simulate:
        input:
            HISTORY,
        output:
            [DATA / name for name in SIMULATED_FILES],
        log:
            log_of("simulate"),
        benchmark:
            benchmark_of("simulate")
        conda:
            ENVIRONMENT
        params:
            **step(settings=STUDY.simulate),
        message:
            "Simulating the example world"
        script:
            "../scripts/steps/simulate.py"

    for family, names in RISK_FILES.items():

        rule:
            name:
                f"simulate_{family}"
            input:
                HISTORY,
            output:
                [DATA / name for name in names],
            log:
                log_of(f"simulate_{family}"),
            benchmark:
                benchmark_of(f"simulate_{family}")
            conda:
                ENVIRONMENT
            params:
                **step(settings=STUDY.simulate, family=family),
            message:
                "Simulating the inputs of risks: {params.family}"
            script:
                "../scripts/steps/simulate_risks.py"
