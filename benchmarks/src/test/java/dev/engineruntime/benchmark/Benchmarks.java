package dev.engineruntime.benchmark;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs each piece of work beside its peer, in turns, and prints the ratios. Takes names with commas between, or "all". */
public final class Benchmarks {

    private Benchmarks() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Work> all = new LinkedHashMap<>();
        all.put("scale", CoreComparisons::scale);
        all.put("growth", Growth::all);
        all.put("concurrent", CoreComparisons::concurrentStart);
        all.put("restart", CoreComparisons::restart);
        all.put("http", HttpComparisons::requests);
        all.put("classes", HttpComparisons::classes);
        all.put("startup", HttpComparisons::startup);
        all.put("kafka", KafkaComparison::throughput);
        all.put("rabbit", RabbitComparison::throughput);
        all.put("checks", Footprint::hangingChecks);
        all.put("memory", Footprint::idleModules);
        all.put("soak", Footprint::soak);
        all.put("watch", WatchCost::all);
        all.put("threads", SamplingCost::all);
        all.put("beans", BeanLookCost::all);
        List<String> wanted = arguments[0].equals("all") ? List.copyOf(all.keySet()) : List.of(arguments[0].split(","));
        if (!all.keySet().containsAll(wanted)) {
            throw new IllegalArgumentException("The benchmarks are " + all.keySet() + ", not " + wanted);
        }
        System.out.printf(
                "%d cores, Java %s. Each figure is a median, with the range of the rounds.%n",
                Runtime.getRuntime().availableProcessors(), Runtime.version());
        for (String name : wanted) {
            all.get(name).run();
        }
    }

    private interface Work {

        void run() throws Exception;
    }
}
