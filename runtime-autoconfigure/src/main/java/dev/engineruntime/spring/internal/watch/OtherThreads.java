package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/** The entry {@code threads}. It shows the hangs of all threads that no other entry owns. */
final class OtherThreads implements JvmWork {

    static final String KIND = "threads";

    private final Watch watch;

    OtherThreads(Watch watch) {
        this.watch = watch;
    }

    @Override
    public String id() {
        return KIND;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public String description() {
        return "Every other platform thread that runs the application's code";
    }

    @Override
    public Collection<Long> threadIds() {
        ThreadSampler sampler = watch.sampler();
        Set<Long> hanging =
                new HashSet<>(sampler == null ? Set.of() : sampler.hangs().keySet());
        if (!hanging.isEmpty()) {
            watch.reported().stream()
                    .filter(entry -> !equals(entry.work()))
                    .forEach(entry -> entry.threadIds().forEach(hanging::remove));
        }
        return hanging;
    }

    @Override
    public WorkCondition condition() {
        ThreadSampler sampler = watch.sampler();
        if (sampler == null) {
            return WorkCondition.unknown(
                    "This Java runtime has no module jdk.management, so no hang can be seen. Add that module to its image");
        }
        int most = watch.settings().maxThreads();
        if (sampler.threadCount() > most) {
            return WorkCondition.degraded(
                    "There are " + sampler.threadCount() + " threads, and engine.watch.max-threads is " + most
                            + ". The commonest name is '" + sampler.commonestName() + "'");
        }
        return sampler.seesProgress()
                ? WorkCondition.ok()
                : WorkCondition.unknown(
                        "The JVM does not measure its threads' processor time, so no hang can be seen. Turn ThreadCpuTimeEnabled on in its Threading MBean");
    }
}
