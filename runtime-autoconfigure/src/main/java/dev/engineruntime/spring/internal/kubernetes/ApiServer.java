package dev.engineruntime.spring.internal.kubernetes;

import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/** Calls the Kubernetes API as the pod's service account. One thread uses it. */
final class ApiServer {

    private static final JsonFactory JSON = new JsonFactory();

    private final URI address;
    private final Path account;
    private final Duration timeout;
    private @Nullable HttpClient client;

    /** Takes the directory in which the account's {@code token} and {@code ca.crt} are mounted. */
    ApiServer(URI address, Path account, Duration timeout) {
        this.address = address;
        this.account = account;
        this.timeout = timeout;
    }

    URI address() {
        return address;
    }

    /** Returns the status of the answer. */
    int call(String method, String path, Json body) throws IOException {
        // The kubelet replaces the token before it expires, so it is read for each call.
        String token = Files.readString(account.resolve("token")).strip();
        if (!token.matches("\\p{Graph}+")) {
            // The client's own refusal would quote it.
            throw new IOException("the service account's token is malformed");
        }
        HttpRequest request = HttpRequest.newBuilder(address.resolve(path))
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", method.equals("PATCH") ? "application/merge-patch+json" : "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(textOf(body)))
                .build();
        HttpClient used = client != null ? client : newClient();
        // Only a client that got an answer is kept: a full heap can end its thread, and the CA can change.
        client = null;
        Future<HttpResponse<Void>> answer = used.sendAsync(request, HttpResponse.BodyHandlers.discarding());
        try {
            int status = answer.get(timeout.toNanos(), TimeUnit.NANOSECONDS).statusCode();
            client = used;
            return status;
        } catch (ExecutionException failed) {
            throw new IOException(String.valueOf(failed.getCause()), failed);
        } catch (TimeoutException | InterruptedException silent) {
            answer.cancel(true);
            throw new IOException("no answer within " + Text.duration(timeout), silent);
        }
    }

    private HttpClient newClient() throws IOException {
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .connectTimeout(timeout);
        return ("https".equals(address.getScheme()) ? builder.sslContext(trustingTheCluster()) : builder).build();
    }

    private SSLContext trustingTheCluster() throws IOException {
        try (InputStream authorities = Files.newInputStream(account.resolve("ca.crt"))) {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (Certificate authority : CertificateFactory.getInstance("X.509").generateCertificates(authorities)) {
                trusted.setCertificateEntry("ca" + trusted.size(), authority);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext tls = SSLContext.getInstance("TLS");
            tls.init(null, trust.getTrustManagers(), null);
            return tls;
        } catch (GeneralSecurityException unusable) {
            throw new IOException("ca.crt is unusable: " + unusable, unusable);
        }
    }

    private static String textOf(Json body) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), text)) {
            write(json, body.map());
        }
        return text.toString();
    }

    private static void write(JsonGenerator json, Object value) {
        if (value instanceof Map<?, ?> fields) {
            json.writeStartObject();
            fields.forEach((name, field) -> write(json.writeName(name.toString()), field));
            json.writeEndObject();
        } else if (value instanceof Integer number) {
            json.writeNumber(number);
        } else {
            json.writeString(value.toString());
        }
    }
}
