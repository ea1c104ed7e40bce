package dev.engineruntime.spring.internal.checks;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Makes HTTP checks. They share one client for each SSL bundle, which is created when the first check runs. */
public final class HttpChecks implements AutoCloseable {

    // The threads only parse answers and resolve names. A check that waits for its answer holds none.
    private static final int THREADS = 4;

    private final ObjectProvider<SslBundles> bundles;

    @GuardedBy("this")
    private final Set<String> followed = new HashSet<>();

    @GuardedBy("this")
    private final Map<@Nullable String, CheckClient> clients = new HashMap<>();

    @GuardedBy("this")
    private @Nullable ThreadPoolExecutor executor;

    public HttpChecks(ObjectProvider<SslBundles> bundles) {
        this.bundles = bundles;
    }

    public HealthCheck create(
            String prefix,
            String url,
            Map<String, String> headers,
            @Nullable String bundle,
            boolean expectBody,
            boolean external) {
        if (bundle != null) {
            follow(prefix + ".check.ssl-bundle", bundle);
        }
        URI uri = address(prefix + ".check.url", url);
        HttpRequest.Builder builder = HttpRequest.newBuilder(uri);
        headers.forEach((name, value) -> header(builder, prefix + ".check.headers[" + name + "]", name, value));
        HttpRequest request = builder.build();
        // The query is left out of reports, because it may hold a key.
        String shown = uri.getScheme() + "://" + uri.getRawAuthority() + uri.getRawPath();
        return new HealthCheck.Async(external, () -> send(client(bundle), request, shown, expectBody));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both callbacks end in the future that is returned.
    private static CompletableFuture<ModuleHealth> send(
            HttpClient client, HttpRequest request, String shown, boolean expectBody) {
        CompletableFuture<ModuleHealth> result = new CompletableFuture<>();
        CompletableFuture<?> exchange = client.sendAsync(
                request,
                answer -> new CheckBody(
                        answer.statusCode(),
                        expectBody,
                        problem -> result.complete(
                                problem == null ? ModuleHealth.up() : ModuleHealth.broken(shown + " " + problem))));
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

    private synchronized void follow(String key, String bundle) {
        SslBundles known = bundles.getIfAvailable();
        List<String> names = known == null ? List.of() : known.getBundleNames();
        if (known == null || !names.contains(bundle)) {
            throw new InvalidSetting(
                    key,
                    "There is no SSL bundle '" + bundle + "'." + Spelling.suggestion(bundle, names),
                    names.isEmpty()
                            ? "Define it under spring.ssl.bundle."
                            : "Use one of: " + String.join(", ", names) + ".");
        }
        if (followed.add(bundle)) {
            known.addBundleUpdateHandler(bundle, renewed -> forget(bundle));
        }
    }

    // A check that is under way ends on the old client, which is then collected.
    private synchronized void forget(String bundle) {
        clients.remove(bundle);
    }

    private synchronized HttpClient client(@Nullable String bundle) {
        CheckClient client = clients.get(bundle);
        if (client == null || !client.works()) {
            HttpClient.Builder builder = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .followRedirects(HttpClient.Redirect.NEVER)
                    .executor(executor());
            if (bundle != null) {
                SslBundle ssl = bundles.getObject().getBundle(bundle);
                builder.sslContext(ssl.createSslContext())
                        .sslParameters(new SSLParameters(
                                ssl.getOptions().getCiphers(), ssl.getOptions().getEnabledProtocols()));
            }
            client = CheckClient.build(builder);
            clients.put(bundle, client);
        }
        return client.http();
    }

    private synchronized ThreadPoolExecutor executor() {
        if (executor == null) {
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
        }
        return executor;
    }

    @Override
    public synchronized void close() {
        clients.values().forEach(CheckClient::close);
        if (executor != null) {
            executor.shutdown();
        }
        clients.clear();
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
