package dev.engineruntime.spring.internal.drain.registry;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/** The application's entry in a service registry: made once the engine is ready, and withdrawn when a drain begins. */
abstract class Membership implements HostedParticipant, EngineAttachment, ApplicationListener<ContextRefreshedEvent> {

    private static final Logger log = LoggerFactory.getLogger(Membership.class);
    private static final long RETRY_SECONDS = 5;

    private final ApplicationContext context;
    private final HostedEngine engine;
    private final EngineKeys keys;
    private final String registry;
    private final Lock lock = new ReentrantLock();
    private volatile boolean refreshed;
    private volatile boolean owesJoin;
    private volatile boolean retryIsSet;

    @GuardedBy("lock")
    private boolean left;

    Membership(ApplicationContext context, HostedEngine engine, EngineKeys keys, String registry) {
        this.context = context;
        this.engine = engine;
        this.keys = keys;
        this.registry = registry;
    }

    /** Whether the application is set to register itself at all. */
    abstract boolean registers();

    /** Keeps the library from registering as soon as the web server is up. Returns whether it would have. */
    abstract boolean holdBack();

    abstract void join();

    /** Deregisters, and returns whether there was an entry. If so, or if it throws, the next start rejoins. */
    abstract boolean leave();

    @Override
    public String work() {
        return registry;
    }

    @Override
    public Kind kind() {
        return registers() ? Kind.GENERAL : Kind.NOTICE;
    }

    @Override
    public List<String> warnings() {
        return registers() && keys.drainDelay().isZero()
                ? List.of("engine.drain.delay is 0, but clients of " + registry
                        + " cache its entries, and go on calling an instance that has left."
                        + " Set the delay to more than they cache.")
                : List.of();
    }

    @Override
    public void attach(HostedEngine attached) {
        if (registers()) {
            Duration warmUp = keys.properties().failurePolicy().startupReadinessDelay();
            boolean readyAtOnce = !engine.hasModules() && (warmUp == null || warmUp.isZero());
            owesJoin = !readyAtOnce && holdBack();
            engine.subscribe("registry", event -> tryToJoin());
        }
    }

    // On the starting thread, so that a registry which is set to fail fast still ends the startup.
    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        if (event.getApplicationContext().equals(context)) {
            joinIfReady();
            refreshed = true;
            tryToJoin();
        }
    }

    @Override
    public void announce() throws InterruptedException {
        lock.lockInterruptibly();
        try {
            left = true;
            if (registers() && !owesJoin) {
                owesJoin = true;
                owesJoin = leave();
            }
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void resume() {
        lock.lock();
        try {
            left = false;
        } finally {
            lock.unlock();
        }
        tryToJoin();
    }

    private void tryToJoin() {
        try {
            if (refreshed && owesJoin && !retryIsSet) {
                joinIfReady();
            }
        } catch (RuntimeException failure) {
            log.warn(
                    "Could not join {}, and will try again in {}s: {}",
                    registry,
                    RETRY_SECONDS,
                    Text.oneLine(Text.message(Throwables.describe(failure))));
            retryIsSet = true;
            new TimerThread("engine-registry").after(Duration.ofSeconds(RETRY_SECONDS), () -> {
                retryIsSet = false;
                tryToJoin();
            });
        }
    }

    private void joinIfReady() {
        lock.lock();
        try {
            if (owesJoin && !left && engine.view().ready()) {
                join();
                owesJoin = false;
            }
        } finally {
            lock.unlock();
        }
    }
}
