package dev.engineruntime.benchmark;

import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Processor time at ten times the modules. Linear growth gives a ratio of 10, and quadratic growth one of 100. */
final class Growth {

    private static final int FEW = 1000;
    private static final int MANY = 10 * FEW;
    private static final int ROUNDS = 7;

    private Growth() {}

    static void all() throws Exception {
        Quiet.please();
        for (Map.Entry<String, Consumer<GrowthRun>> scenario : scenarios().entrySet()) {
            Rounds.Measure measure = size -> GrowthRun.measure(Integer.parseInt(size), scenario.getValue());
            List<String> sizes = List.of(String.valueOf(MANY), String.valueOf(FEW));
            new Rounds("ms").run(3, sizes, measure);
            new Rounds("ms").run(ROUNDS, sizes, measure).compare(scenario.getKey(), sizes.get(0), sizes.get(1));
        }
    }

    private static Map<String, Consumer<GrowthRun>> scenarios() {
        Map<String, Consumer<GrowthRun>> all = new LinkedHashMap<>();
        all.put("All members of a one-for-all group crash together", run -> {
            run.builder.supervision(root -> root.strategy(RestartStrategy.ONE_FOR_ALL));
            run.declare((options, i) -> {}).start().time(run::crashAllAndAwaitRestart);
        });
        all.put(
                "A chain of dependents crashes together",
                run -> run.declare(Growth::chained).start().time(run::crashAllAndAwaitRestart));
        all.put(
                "Building a chain of optional modules",
                run -> run.declare((options, i) -> chained(options.required(false), i))
                        .time(run::build));
        all.put("All replicas with restart: never crash", run -> {
            run.builder.replicas("r", run.size, run::module, options -> options.restart(RestartPolicy.NEVER));
            run.start().time(run::crashAllAndAwaitFailure);
        });
        all.put("Concurrent start of a role that depends on a role", run -> {
            run.builder
                    .concurrent(true)
                    .replicas("a", run.size, run::module, options -> {})
                    .replicas("b", run.size, run::module, options -> options.dependsOn("a"));
            run.time(run::start);
        });
        all.put(
                "Adding required modules",
                run -> run.start().time(() -> run.addEach(options -> options.required(true))));
        all.put("Adding modules to a one-for-all group", run -> {
            run.builder.group("g", group -> group.strategy(RestartStrategy.ONE_FOR_ALL));
            run.start().time(() -> run.addEach(options -> options.tags("g")));
        });
        all.put("Resetting each added module", run -> {
            run.start().addEach(options -> {});
            run.time(() -> run.ids().forEach(run.runtime::resetModule));
        });
        all.put(
                "status().ready() and status().module(id), 20 times for each module",
                run -> run.declare((options, i) -> {}).start().time(() -> {
                    for (int i = 0; i < 20; i++) {
                        if (!run.ids().stream()
                                .allMatch(id -> run.runtime.status().ready()
                                        && run.runtime.status().module(id).required())) {
                            throw new IllegalStateException("The status is wrong");
                        }
                    }
                }));
        return all;
    }

    private static void chained(ModuleOptions options, int index) {
        options.strategy(RestartStrategy.DEPENDENTS);
        if (index > 0) {
            options.dependsOn("m" + (index - 1));
        }
    }
}
