package dev.engineruntime.spring.internal.checks;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;

/** Reads as much of an answer as the verdict needs, and then lets the connection go. */
final class CheckBody implements HttpResponse.BodySubscriber<Boolean> {

    static final int LIMIT = 64 * 1024;

    private static final String NOT_JSON = "answered with a body that is not JSON";
    private static final JsonFactory JSON = new JsonFactory();

    private final int statusCode;
    private final boolean expectBody;
    private final Verdict verdict;
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private Flow.@Nullable Subscription subscription;

    CheckBody(int statusCode, boolean expectBody, Verdict verdict) {
        this.statusCode = statusCode;
        this.expectBody = expectBody;
        this.verdict = verdict;
    }

    /** What is wrong with a body, or {@code null}. */
    static @Nullable String problemWith(byte[] body) {
        try (JsonParser json = JSON.createParser(ObjectReadContext.empty(), body)) {
            String text = null;
            if (json.nextToken() == JsonToken.START_OBJECT) {
                for (String name = json.nextName(); name != null; name = json.nextName()) {
                    JsonToken value = json.nextToken();
                    if (name.equals("status")) {
                        text = value == JsonToken.VALUE_STRING ? json.getString() : null;
                    }
                    json.skipChildren();
                }
            }
            json.skipChildren();
            if (json.nextToken() != null) {
                return NOT_JSON;
            }
            if (text == null) {
                return "answered without a top-level status";
            }
            return text.equalsIgnoreCase("ok") || text.equalsIgnoreCase("up")
                    ? null
                    : "answered with the status '" + text + "'";
        } catch (JacksonException notJson) {
            return NOT_JSON;
        }
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        subscription = given;
        if (statusCode / 100 != 2) {
            stopReading("answered " + statusCode + (statusCode / 100 == 3 ? ", and redirects are not followed" : ""));
        } else if (!expectBody) {
            stopReading(null);
        } else {
            given.request(1);
        }
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        for (ByteBuffer buffer : buffers) {
            if (body.size() + buffer.remaining() > LIMIT) {
                stopReading("answered with a body of over 64 KiB");
                return;
            }
            byte[] bytes = new byte[buffer.remaining()];
            buffer.get(bytes);
            body.writeBytes(bytes);
        }
        requireNonNull(subscription).request(1);
    }

    @Override
    public void onError(Throwable thrown) {
        done.completeExceptionally(thrown);
    }

    @Override
    public void onComplete() {
        if (!done.isDone()) {
            verdict.give(problemWith(body.toByteArray()));
            done.complete(true);
        }
    }

    @Override
    public CompletionStage<Boolean> getBody() {
        return done;
    }

    private void stopReading(@Nullable String problem) {
        verdict.give(problem);
        done.complete(true);
        requireNonNull(subscription).cancel();
    }

    /** Takes what is wrong with the answer, or {@code null}. */
    interface Verdict {

        void give(@Nullable String problem);
    }
}
