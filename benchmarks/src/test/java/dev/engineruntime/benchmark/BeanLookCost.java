package dev.engineruntime.benchmark;

import dev.engineruntime.spring.internal.work.jvm.FullLook;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.AntPathMatcher;

/** What a look through the fields of all the application's beans costs, in processor time of the thread that looks. */
final class BeanLookCost {

    private BeanLookCost() {}

    static void all() throws Exception {
        System.out.printf("The JVM's first look through 2,000 beans%n  %.1f ms%n", look(2000));
        List<String> counts = List.of("2000", "200");
        new Rounds("ms").run(5, counts, count -> look(Integer.parseInt(count)));
        new Rounds("ms")
                .run(15, counts, count -> look(Integer.parseInt(count)))
                .compare("A later look through so many beans", "2000", "200");
    }

    private static double look(int count) {
        DefaultListableBeanFactory beans = new DefaultListableBeanFactory();
        Service previous = null;
        for (int i = 0; i < count; i++) {
            previous = new Service(previous, i % 100 == 0 ? Executors.newCachedThreadPool() : null);
            beans.registerSingleton("service" + i, previous);
        }
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadCpuTime();
        int found = FullLook.through(beans, BeanLookCost.class.getPackageName());
        long took = threads.getCurrentThreadCpuTime() - before;
        if (found != count / 100) {
            throw new IllegalStateException("Found " + found + " pools in " + count + " beans");
        }
        return took / 1e6;
    }

    /** It holds another bean, a library's object, settings and a small cache. */
    private record Service(
            Service other, Executor pool, Object library, Settings settings, Map<Integer, Settings> cache) {

        Service(Service other, Executor pool) {
            this(other, pool, new AntPathMatcher(), new Settings(), new HashMap<>());
            IntStream.range(0, 5).forEach(key -> cache.put(key, new Settings()));
        }
    }

    private record Settings(String name, Duration timeout) {

        Settings() {
            this("name", Duration.ofSeconds(1));
        }
    }
}
