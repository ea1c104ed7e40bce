package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.Ordered;

/** The watch over an application's background work. It polls from the end of the context's start to its stop. */
public final class Watch
        implements SmartLifecycle, ApplicationListener<ContextRefreshedEvent>, Ordered, DisposableBean {

    private static final Duration FIRST_SEARCH = Duration.ofSeconds(20);
    private static final Duration FRESH_ENOUGH = Duration.ofSeconds(1);
    private static final Duration READER_WAITS = Duration.ofMillis(400);
    private static final Duration NO_ANSWER = Duration.ofSeconds(5);

    private final ConfigurableApplicationContext context;
    private final WatchSettings settings;
    private final BiConsumer<String, List<String>> warnings;
    private final WorkList list;
    private final TimerThread timers = new TimerThread("engine-watch");
    private final Rounds rounds = new Rounds(
            List.of(this::searches, this::adoptions, this::readings, this::followers),
            timers,
            present -> warn("rounds", present));
    private final List<Runnable> afterSearch = new CopyOnWriteArrayList<>();
    private final List<Runnable> afterRound = new CopyOnWriteArrayList<>();
    private volatile List<BackgroundWork.Source> sources = List.of();
    private volatile boolean refreshed;
    private volatile TimerThread.@Nullable Timer polling;
    private volatile boolean running;

    /** The last parameter replaces the warnings on a topic. */
    public Watch(
            ConfigurableApplicationContext context,
            HostedEngine engine,
            WatchSettings settings,
            BiConsumer<String, List<String>> warnings) {
        this.context = context;
        this.settings = settings;
        this.warnings = warnings;
        OwnCode ownCode = new OwnCode(
                AutoConfigurationPackages.has(context) ? AutoConfigurationPackages.get(context) : List.of());
        list = new WorkList(
                settings, new StateChanges(engine, ownCode, this::isLive), full -> warn("entries", List.of(full)));
    }

    public WatchSettings settings() {
        return settings;
    }

    /** For tasks that never block. */
    public TimerThread timers() {
        return timers;
    }

    /** Looks for the first time, before Spring starts its lifecycle beans. */
    public void begin() {
        if (settings.mayNeedAny()) {
            ListableBeanFactory beans = context.getBeanFactory();
            sources = Stream.concat(
                            beans.getBeansOfType(BackgroundWork.Source.class).values().stream()
                                    .filter(source -> !Mocks.isMock(source)),
                            beans.getBeansOfType(BackgroundWork.class).values().stream()
                                    .filter(work -> !Mocks.isMock(work))
                                    .<BackgroundWork.Source>map(work -> () -> List.of(work)))
                    .toList();
            // A round goes on without a slow source, but its hooks must be in before its work starts.
            rounds.recentOrNew(Duration.ZERO).awaitEveryCall(FIRST_SEARCH);
        }
        Runnable checkExclusions = () -> warn("exclude", settings.warningsAboutExclusions(list.kindsSeen()));
        checkExclusions.run();
        afterEachRound(checkExclusions);
    }

    /** Adds work that no source finds, because it counts as work only once it is adopted. */
    public WatchedWork add(BackgroundWork work) {
        return list.add(work);
    }

    /** Whether the application or a library has brought work of its own, whose kinds cannot be known in advance. */
    public boolean hasForeignSources() {
        return sources.stream()
                .anyMatch(source -> !source.getClass().getName().startsWith("dev.engineruntime.spring.internal.work."));
    }

    /** All that has been found, also what is not reported because watching is off. */
    public List<WatchedWork> found() {
        return list.entries();
    }

    public List<WatchedWork> reported() {
        return settings.watchesAll()
                ? found()
                : found().stream().filter(WatchedWork::isAdopted).toList();
    }

    /** As {@link #reported}, after a short wait for a reading of the last second. */
    public List<WatchedWork> reportedAfresh() {
        if (isLive() && settings.mayNeedAny()) {
            rounds.recentOrNew(FRESH_ENOUGH).await(READER_WAITS);
        }
        return reported();
    }

    /** Runs the task in each round once the context has started, between finding the work and reading it. */
    public void afterEachSearch(Runnable task) {
        afterSearch.add(task);
    }

    /** Runs the task at the end of each round. */
    public void afterEachRound(Runnable task) {
        afterRound.add(task);
    }

    /** Replaces the warnings on a topic. */
    public void warn(String topic, List<String> present) {
        warnings.accept("watch " + topic, present);
    }

    // Spring schedules its jobs on this event, ahead of this listener.
    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        if (event.getApplicationContext().equals(context) && !refreshed) {
            refreshed = true;
            poll();
            if (settings.mayNeedAny()) {
                rounds.recentOrNew(Duration.ZERO).awaitEveryCall(afterSearch.isEmpty() ? Duration.ZERO : FIRST_SEARCH);
            }
        }
    }

    @Override
    public void start() {
        running = true;
        poll();
    }

    @Override
    public void stop() {
        running = false;
        TimerThread.Timer present = polling;
        if (present != null) {
            present.cancel();
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getOrder() {
        return Ordered.LOWEST_PRECEDENCE;
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    @Override
    public void destroy() {
        rounds.close();
        timers.cancelAll();
    }

    private void poll() {
        if (isLive() && settings.mayNeedAny()) {
            polling = timers.every(settings.interval(), () -> rounds.recentOrNew(Duration.ZERO));
        }
    }

    private boolean isLive() {
        return running && refreshed && !context.isClosed();
    }

    private List<Rounds.Call> searches() {
        return context.isClosed()
                ? List.of()
                : sources.stream()
                        .map(source -> new Rounds.Call(source, () -> list.update(source), earlier -> {}))
                        .toList();
    }

    private List<Rounds.Call> adoptions() {
        return callsOf(afterSearch);
    }

    private List<Rounds.Call> readings() {
        return !isLive()
                ? List.of()
                : reported().stream()
                        .map(entry -> new Rounds.Call(entry, entry::read, earlier -> {
                            if (earlier.hasWaited(NO_ANSWER)) {
                                entry.readingHangs(earlier.thread());
                            }
                        }))
                        .toList();
    }

    private List<Rounds.Call> followers() {
        return callsOf(afterRound);
    }

    private List<Rounds.Call> callsOf(List<Runnable> tasks) {
        return !isLive()
                ? List.of()
                : tasks.stream()
                        .map(task -> new Rounds.Call(task, task, earlier -> {}))
                        .toList();
    }
}
