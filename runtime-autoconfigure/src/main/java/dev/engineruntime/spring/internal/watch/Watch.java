package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.threads.StackReader;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.util.function.SingletonSupplier;

/** The watch over an application's background work. It polls from the end of the context's start to its stop. */
public final class Watch implements SmartLifecycle, SmartApplicationListener, DisposableBean {

    private static final Duration FIRST_SEARCH_LIMIT = Duration.ofSeconds(20);
    private static final Duration FRESH_ENOUGH = Duration.ofSeconds(1);
    private static final Duration REPORT_WAIT_LIMIT = Duration.ofMillis(400);
    private static final Duration NO_ANSWER = Duration.ofSeconds(5);
    private static final Duration NEXT_TRY = Duration.ofMillis(50);

    private final ConfigurableApplicationContext context;
    private final WatchSettings settings;
    private final BiConsumer<String, List<String>> warnings;
    private final WorkList list;
    private final Function<Watch, List<BackgroundWork.Source>> jvmSources;
    private final Supplier<StackReader> stacks;
    private final Milestones milestones = new Milestones();
    private final TimerThread timers = new TimerThread("engine-watch");
    private final Rounds rounds = new Rounds(
            List.of(this::samples, this::searches, this::adoptions, this::readings, this::roundEndTasks),
            timers,
            present -> warn("rounds", present));
    private final List<Runnable> afterSearch = new CopyOnWriteArrayList<>();
    private final List<Runnable> afterRound = new CopyOnWriteArrayList<>();
    private volatile List<BackgroundWork.Source> sources = List.of();
    private volatile List<BackgroundWork.Source> lateSources = List.of();
    private volatile @Nullable ThreadSampler sampler;
    private volatile long liveSince;
    private volatile boolean refreshed;
    private volatile TimerThread.@Nullable Timer polling;
    private volatile boolean running;

    /**
     * Creates the watch. It looks for nothing until {@link #begin}.
     *
     * @param warnings replaces the warnings on a topic
     * @param jvmSources is called once the application has started, so that its start does not pay for them
     */
    public Watch(
            ConfigurableApplicationContext context,
            HostedEngine engine,
            WatchSettings settings,
            BiConsumer<String, List<String>> warnings,
            Function<Watch, List<BackgroundWork.Source>> jvmSources) {
        this.context = context;
        this.settings = settings;
        this.warnings = warnings;
        this.jvmSources = jvmSources;
        this.stacks = SingletonSupplier.of(() -> settings.stackReader(
                AutoConfigurationPackages.has(context) ? AutoConfigurationPackages.get(context) : List.of()));
        list = new WorkList(settings, new StateChanges(engine, this), full -> warn("entries", List.of(full)));
    }

    public StackReader stacks() {
        return stacks.get();
    }

    /** It is {@code null} before the first sample, and where threads cannot be sampled or need not be. */
    public @Nullable ThreadSampler sampler() {
        return sampler;
    }

    /**
     * Grows when the application has started, and again when it is ready. What a source finds in its first search after
     * that belongs to the application, and not to one order or connection.
     */
    public int startupMilestone() {
        return milestones.searched();
    }

    /** Whether the application has become ready, and its work has been looked for since. */
    public boolean isSettled() {
        return milestones.isSettled();
    }

    /** The running time since the context last started. */
    public Duration liveFor() {
        return RunningTime.since(liveSince);
    }

    public WatchSettings settings() {
        return settings;
    }

    /** The watch's timer thread. A task on it must never block. */
    public TimerThread timers() {
        return timers;
    }

    /** Makes the first search for work. It is called before Spring starts its lifecycle beans. */
    public void begin() {
        if (settings.mayNeedAny()) {
            ListableBeanFactory beans = context.getBeanFactory();
            sources = Stream.concat(
                            beans.getBeansOfType(BackgroundWork.Source.class).values().stream()
                                    .filter(source -> !Mocks.isMock(source)),
                            Stream.of(beans.getBeanNamesForType(BackgroundWork.class))
                                    .filter(name -> !ScopedProxyUtils.isScopedTarget(name))
                                    // A bean method that has returned null has no type.
                                    .filter(name -> beans.isTypeMatch(name, BackgroundWork.class))
                                    .map(name -> workOf(name, beans))
                                    .filter(work -> !Mocks.isMock(work))
                                    .<BackgroundWork.Source>map(work -> () -> List.of(work)))
                    .toList();
            // Wait for slow sources too, because their hooks must be installed before their work starts.
            rounds.recentOrNew(Duration.ZERO).awaitEveryCall(FIRST_SEARCH_LIMIT);
        }
        Runnable checkExclusions = () -> warn("exclude", settings.warningsAboutExclusions(list.kindsSeen()));
        checkExclusions.run();
        afterEachRound(checkExclusions);
    }

    private static BackgroundWork workOf(String name, ListableBeanFactory beans) {
        Object bean = beans.isSingleton(name) || beans.isPrototype(name) ? beans.getBean(name) : null;
        return bean instanceof BackgroundWork work && !(bean instanceof ScopedObject)
                ? work
                : UnreadableWork.scoped(name, "unreadable");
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

    /** As {@link #reported}, but first waits briefly for a new round, unless one began within the last second. */
    public List<WatchedWork> reportedAfresh() {
        if (isLive() && settings.mayNeedAny()) {
            rounds.recentOrNew(milestones.awaitsRound() ? Duration.ZERO : FRESH_ENOUGH)
                    .await(REPORT_WAIT_LIMIT);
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

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return type == ContextRefreshedEvent.class
                || type == ApplicationStartedEvent.class
                || type == ApplicationReadyEvent.class;
    }

    // Spring schedules its jobs, and applications start their threads, on these events. This listener comes last.
    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        if (event instanceof ContextRefreshedEvent refresh
                && refresh.getApplicationContext().equals(context)
                && !refreshed) {
            refreshed = true;
            poll();
            if (settings.mayNeedAny() && !afterSearch.isEmpty()) {
                rounds.recentOrNew(Duration.ZERO).awaitEveryCall(FIRST_SEARCH_LIMIT);
            }
        } else if (event instanceof ApplicationStartedEvent started
                && started.getApplicationContext().equals(context)) {
            milestones.started();
            lookSoon();
        } else if (event instanceof ApplicationReadyEvent ready
                && ready.getApplicationContext().equals(context)) {
            milestones.ready();
            lookSoon();
        }
    }

    @Override
    public void start() {
        liveSince = RunningTime.nanoTime();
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
            polling = timers.every(settings.interval(), () -> {
                milestones.polled();
                rounds.recentOrNew(Duration.ZERO);
            });
        }
    }

    // A round that is under way began before the event, so keep asking until a new one has begun.
    private void lookSoon() {
        if (isLive() && settings.mayNeedAny()) {
            rounds.recentOrNew(Duration.ZERO);
            timers.repeat(NEXT_TRY, () -> {
                if (!isLive() || !milestones.awaitsRound()) {
                    return null;
                }
                rounds.recentOrNew(Duration.ZERO);
                return NEXT_TRY;
            });
        }
    }

    /** Whether readings count. While the context starts, pauses or closes, work stops without having failed. */
    boolean isLive() {
        return running && refreshed && !context.isClosed();
    }

    private List<Rounds.Call> samples() {
        return isLive() && milestones.reached() > 0
                ? List.of(new Rounds.Call(milestones, this::sampleAfterTheMilestone, earlier -> {}))
                : List.of();
    }

    // On a throttled pod the first sample can outlast its round, so a milestone counts only once it has finished.
    private void sampleAfterTheMilestone() {
        int milestone = milestones.reached();
        try {
            if (settings.watchesAll()) {
                sample();
            }
        } finally {
            milestones.sampledAfter(milestone);
        }
    }

    private void sample() {
        if (lateSources.isEmpty()) {
            boolean needed = settings.watches(OtherThreads.KIND)
                    || settings.watches("thread")
                    || settings.lastResort().hungAfter() != null;
            sampler = needed && ThreadSampler.isPossible() ? new ThreadSampler(stacks()) : null;
            List<BackgroundWork> others = List.of(new OtherThreads(this));
            lateSources = Stream.<BackgroundWork.Source>concat(jvmSources.apply(this).stream(), Stream.of(() -> others))
                    .toList();
        }
        ThreadSampler threads = sampler;
        if (threads != null) {
            threads.sample();
        }
    }

    private List<Rounds.Call> searches() {
        milestones.searchesBegin();
        return context.isClosed()
                ? List.of()
                : Stream.concat(sources.stream(), (isLive() ? lateSources : List.<BackgroundWork.Source>of()).stream())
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

    private List<Rounds.Call> roundEndTasks() {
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
