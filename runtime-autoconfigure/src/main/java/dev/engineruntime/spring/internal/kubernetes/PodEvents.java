package dev.engineruntime.spring.internal.kubernetes;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;

/** Posts Kubernetes Events on the application's own pod, from a thread of its own. */
public final class PodEvents implements DisposableBean {

    private static final Path SERVICE_ACCOUNT = Path.of("/var/run/secrets/kubernetes.io/serviceaccount");
    private static final Duration CALL_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration LOOK_INTERVAL = Duration.ofSeconds(5);
    private static final Duration LONGEST_WAIT_AT_CLOSE = Duration.ofSeconds(1);

    private final TimerThread thread = new TimerThread("engine-kubernetes-api");
    private final Backlog backlog = new Backlog(System::nanoTime);
    private final EventPoster poster;
    private final TimerThread.Timer posting;
    private volatile boolean hadNews;

    PodEvents(ApiServer api, Pod pod, ChangingWarnings warnings) {
        this.poster = new EventPoster(api, pod, backlog, warnings, System::nanoTime);
        this.posting = thread.every(LOOK_INTERVAL, poster::postWhatIsDue);
        posting.runSoon();
    }

    /** Outside a pod that is set up for it, there is only a warning. */
    public static void begin(ConfigurableApplicationContext context, HostedEngine engine, boolean showMessages) {
        ChangingWarnings warnings = context.getBean(ChangingWarnings.class);
        Environment variables = context.getEnvironment();
        URI address = addressOfTheApi(variables);
        List<String> missing = Stream.of("POD_NAME", "POD_NAMESPACE", "POD_UID")
                .filter(name -> !variables.getProperty(name, "").matches("[a-z0-9][a-z0-9.-]*"))
                .toList();
        if (address == null) {
            EventPoster.warn(
                    warnings,
                    "KUBERNETES_SERVICE_HOST and KUBERNETES_SERVICE_PORT name no API server. Turn it on only in a pod.");
        } else if (!missing.isEmpty()) {
            EventPoster.warn(
                    warnings, "the pod is not known. Set " + String.join(", ", missing) + " from the downward API.");
        } else {
            Pod pod = new Pod(
                    variables.getRequiredProperty("POD_NAMESPACE"),
                    variables.getRequiredProperty("POD_NAME"),
                    variables.getRequiredProperty("POD_UID"));
            PodEvents events = new PodEvents(new ApiServer(address, SERVICE_ACCOUNT, CALL_TIMEOUT), pod, warnings);
            engine.subscribe("kubernetes-events", new Notices(engine, showMessages, events::tell));
            if (context.getBeanFactory() instanceof DefaultSingletonBeanRegistry beans) {
                beans.registerDisposableBean("enginePodEvents", events);
            }
        }
    }

    void tell(Notice notice) {
        if (backlog.add(notice)) {
            hadNews = true;
            posting.runSoon();
        }
    }

    /** Gives the last words a moment to leave, unless the API server is known not to take them. */
    @Override
    public void destroy() throws InterruptedException {
        try {
            if (hadNews && !poster.isFailing()) {
                CountDownLatch posted = new CountDownLatch(1);
                thread.after(Duration.ZERO, () -> {
                    poster.postWhatIsDue();
                    posted.countDown();
                });
                posted.await(LONGEST_WAIT_AT_CLOSE.toNanos(), TimeUnit.NANOSECONDS);
            }
        } finally {
            thread.cancelAll();
        }
    }

    static @Nullable URI addressOfTheApi(Environment variables) {
        String host = variables.getProperty("KUBERNETES_SERVICE_HOST", "");
        try {
            int port = Integer.parseInt(variables.getProperty("KUBERNETES_SERVICE_PORT", ""));
            return host.isEmpty() ? null : new URI("https", null, host, port, null, null, null);
        } catch (URISyntaxException | NumberFormatException noAddress) {
            return null;
        }
    }
}
