package dev.engineruntime.spring.internal.checks;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.lang.reflect.Method;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.util.ReflectionUtils;

/** Makes HTTP checks that share one client, which exists only once there is a check. */
public final class HttpChecks implements AutoCloseable {

    // They parse answers and resolve names. A waiting check needs none of them.
    private static final int THREADS = 4;

    private @Nullable HttpClient client;
    private @Nullable ThreadPoolExecutor executor;

    public HealthCheck create(
            String prefix, String url, Map<String, String> headers, boolean expectBody, boolean external) {
        URI uri = address(prefix + ".check.url", url);
        HttpRequest.Builder builder = HttpRequest.newBuilder(uri);
        headers.forEach((name, value) -> header(builder, prefix + ".check.headers[" + name + "]", name, value));
        HttpRequest request = builder.build();
        // The query is left out of reports, because it may hold a key.
        String shown = uri.getScheme() + "://" + uri.getRawAuthority() + uri.getRawPath();
        return new HealthCheck.Async(external, () -> send(request, shown, expectBody));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both callbacks end in the future that is returned.
    private CompletableFuture<ModuleHealth> send(HttpRequest request, String shown, boolean expectBody) {
        CompletableFuture<ModuleHealth> result = new CompletableFuture<>();
        CompletableFuture<?> exchange = client().sendAsync(
                        request,
                        answer -> new CheckBody(
                                answer.statusCode(),
                                expectBody,
                                problem -> result.complete(
                                        problem == null
                                                ? ModuleHealth.up()
                                                : ModuleHealth.broken(shown + " " + problem))));
        exchange.exceptionally(thrown -> {
            Throwable cause =
                    thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
            result.complete(ModuleHealth.broken(shown + " did not answer: " + Throwables.describe(cause)));
            return null;
        });
        result.whenComplete((health, abandoned) -> {
            if (abandoned != null) {
                exchange.cancel(true);
            }
        });
        return result;
    }

    private synchronized HttpClient client() {
        if (client == null) {
            CustomizableThreadFactory threads = new CustomizableThreadFactory("engine-http-");
            threads.setDaemon(true);
            executor = new ThreadPoolExecutor(
                    THREADS,
                    THREADS,
                    5,
                    TimeUnit.SECONDS,
                    new LinkedBlockingQueue<>(),
                    threads,
                    new ThreadPoolExecutor.DiscardPolicy());
            executor.allowCoreThreadTimeOut(true);
            client = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .followRedirects(HttpClient.Redirect.NEVER)
                    .executor(executor)
                    .build();
        }
        return client;
    }

    // Before Java 21 a client cannot be closed: its selector thread ends when the client is collected.
    @Override
    public synchronized void close() {
        Method shutdownNow = ReflectionUtils.findMethod(HttpClient.class, "shutdownNow");
        if (client != null && shutdownNow != null) {
            ReflectionUtils.invokeMethod(shutdownNow, client);
        }
        if (executor != null) {
            executor.shutdown();
        }
        client = null;
        executor = null;
    }

    private static URI address(String key, String url) {
        String problem;
        try {
            URI uri = new URI(url);
            if (uri.getRawUserInfo() != null) {
                throw new InvalidSetting(
                        key,
                        "'" + Text.message(url) + "' holds credentials, which would not be sent.",
                        "Put an Authorization header under check.headers.");
            }
            boolean http = "http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme());
            if (http && uri.getHost() != null && uri.getPort() <= 65_535) {
                return uri;
            }
            problem = http ? "it has no valid host and port" : "it does not begin with http:// or https://";
        } catch (URISyntaxException malformed) {
            problem = malformed.getReason().toLowerCase(Locale.ROOT);
        }
        throw new InvalidSetting(
                key,
                "'" + Text.message(url) + "' is not a usable URL: " + problem + ".",
                "Write it like http://localhost:8080/health.");
    }

    private static void header(HttpRequest.Builder request, String key, String name, String value) {
        try {
            request.header(name, value);
        } catch (IllegalArgumentException invalid) {
            // The JDK's message would quote the value.
            throw new InvalidSetting(
                    key,
                    "Header '" + name
                            + "' cannot be sent: the HTTP client reserves its name, or its name or value is not valid.",
                    "Correct or remove it.");
        }
    }
}
