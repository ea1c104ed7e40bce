package dev.engineruntime.spring.internal.work.capacity;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import dev.engineruntime.spring.internal.threads.StackReader;
import dev.engineruntime.spring.internal.watch.JvmWork;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.catalina.connector.Connector;
import org.apache.tomcat.util.threads.TaskThread;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.jetty.JettyWebServer;
import org.springframework.boot.tomcat.TomcatWebServer;
import org.springframework.boot.web.server.WebServer;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.ApplicationContext;

/** The threads on which Tomcat or Jetty handles requests. With virtual threads there is no pool, and so no entry. */
public final class WebServerPool implements JvmWork, BackgroundWork.Source {

    private static final int MOST_STACKS = 50;

    private final ApplicationContext context;
    private final StackReader stacks;
    private final Exhaustion exhaustion = new Exhaustion();
    private volatile Load load = new Load(0, 0, 0, thread -> false);

    public WebServerPool(ApplicationContext context, StackReader stacks) {
        this.context = context;
        this.stacks = stacks;
    }

    @Override
    public List<WebServerPool> find() {
        WebServer server = context instanceof WebServerApplicationContext web ? web.getWebServer() : null;
        Load now = null;
        for (Class<?> type = server == null ? null : server.getClass();
                server != null && type != null;
                type = type.getSuperclass()) {
            if (type.getName().equals("org.springframework.boot.tomcat.TomcatWebServer")) {
                now = OfTomcat.load(server);
            } else if (type.getName().equals("org.springframework.boot.jetty.JettyWebServer")) {
                now = OfJetty.load(server);
            }
        }
        load = now != null ? now : load;
        return now == null ? List.of() : List.of(this);
    }

    @Override
    public String id() {
        return "web-server";
    }

    @Override
    public String kind() {
        return "executor";
    }

    @Override
    public String description() {
        return "The web server's pool of " + load.threads() + " threads";
    }

    @Override
    public WorkCondition condition() {
        Load now = load;
        if (exhaustion.read(now.free() <= 0 && now.waiting() > 0) == null) {
            return WorkCondition.ok();
        }
        return WorkCondition.degraded(
                        "All " + now.threads() + " threads are busy, and " + now.waiting() + " requests wait for one")
                .withThread(oneAtTheCommonestPlace(now.isOfThePool()));
    }

    private @Nullable Thread oneAtTheCommonestPlace(Predicate<Thread> isOfThePool) {
        Map<String, List<Thread>> byPlace = new HashMap<>();
        LiveThreads.all().filter(isOfThePool).limit(MOST_STACKS).forEach(thread -> {
            String place = stacks.whereabouts(thread).waitingAt();
            if (place != null) {
                byPlace.computeIfAbsent(place, unused -> new ArrayList<>()).add(thread);
            }
        });
        return byPlace.values().stream()
                .max(Comparator.comparingInt(List::size))
                .map(threads -> threads.get(0))
                .orElse(null);
    }

    private record Load(int threads, int free, int waiting, Predicate<Thread> isOfThePool) {}

    /** Loaded only with Tomcat. */
    private static final class OfTomcat {

        static @Nullable Load load(WebServer server) {
            Load busiest = null;
            for (Connector connector :
                    ((TomcatWebServer) server).getTomcat().getService().findConnectors()) {
                if (connector.getProtocolHandler().getExecutor()
                                instanceof org.apache.tomcat.util.threads.ThreadPoolExecutor pool
                        && (busiest == null || pool.getQueue().size() > busiest.waiting())) {
                    int threads = pool.getMaximumPoolSize();
                    busiest = new Load(
                            threads,
                            threads - pool.getActiveCount(),
                            pool.getQueue().size(),
                            TaskThread.class::isInstance);
                }
            }
            return busiest;
        }
    }

    /** Loaded only with Jetty. */
    private static final class OfJetty {

        static @Nullable Load load(WebServer server) {
            if (!(((JettyWebServer) server).getServer().getThreadPool() instanceof QueuedThreadPool pool)
                    || pool.getVirtualThreadsExecutor() != null) {
                return null;
            }
            int free = pool.getMaxThreads() - pool.getThreads() + pool.getIdleThreads();
            return new Load(
                    pool.getMaxThreads(),
                    free,
                    pool.getQueueSize(),
                    thread -> thread.getName().startsWith(pool.getName()));
        }
    }
}
