package dev.engineruntime.drain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.drain.http.EventStreams;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.http.MediaType;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

class StreamsIT extends DrainFixture {

    private final Feeds feeds = new Feeds(work);
    private EventStreams counted;

    StreamsIT() {
        beans.put("feeds", feeds);
    }

    @OnEveryServer
    void endlessStreamsAreEndedCleanlyBeforeTheModulesStopAndAStartUndoesIt(Stack stack) throws Exception {
        sources.add(FunctionalFeed.class);
        start(stack, "engine.drain.stream-timeout=0");
        List<String> paths = stack.isReactive()
                ? List.of("/ticks", "/silent")
                : List.of("/ticks", "/silent", "/emitter", "/functional");
        for (int round = 0; round < 2; round++) {
            List<CompletableFuture<HttpResponse<String>>> streams =
                    paths.stream().map(this::get).toList();
            awaitStreams(paths.size());
            assertThat(streams).noneMatch(Future::isDone);
            work.onStop = () -> work.trace.add(openStreams() + " streams");

            soon(round == 0 ? beginStop() : beginClose());

            for (CompletableFuture<HttpResponse<String>> stream : streams) {
                assertThat(soon(stream).statusCode()).isEqualTo(200);
                assertThat(soon(stream).body()).matches("(data: ?\\w+\n\n)*(data: ?\\w*\n?)?");
            }
            assertThat(work.trace).endsWith("0 streams", "module stopped");
            assertThat(events("drain_timed_out")).isEmpty();
            if (round == 0) {
                runtime.start();
            }
        }
        assertThat(events("streams_ended"))
                .containsOnly("Ending " + paths.size() + " event streams after engine.drain.stream-timeout");
    }

    @OnMainServers
    void aFiniteStreamGetsItsTimeAlsoAfterTheClosedEvent(Stack stack) throws Exception {
        start(stack);
        CompletableFuture<HttpResponse<String>> answer = get("/answer");
        awaitStreams(1);

        CompletableFuture<Void> closed = beginClose();
        eventually(() -> assertThat(work.trace).contains("closed event"));
        awaitDraining("event streams", 1);
        work.release.complete(null);

        assertThat(soon(answer).body()).contains("first", "last");
        soon(closed);
        assertThat(work.trace).containsExactly("closed event", "last", "module stopped");
    }

    @OnBothStacks
    void anApplicationThatEndsItsOwnStreamsOnTheClosedEventWaitsForNoTimeout(Stack stack) throws Exception {
        start(stack);
        CompletableFuture<HttpResponse<String>> stream = get("/until-closed");
        CompletableFuture<HttpResponse<String>> request = get("/pending");
        awaitStreams(1);
        work.awaitBegun(1);

        CompletableFuture<Void> closed = beginClose();
        awaitDraining("requests", 1);
        assertThat(work.trace).isEmpty();
        work.release.complete(null);

        soon(closed);
        assertThat(List.of(soon(stream).statusCode(), soon(request).statusCode()))
                .containsOnly(200);
        assertThat(work.trace).containsExactly("pending", "closed event", "module stopped");
    }

    @OnMainServers
    void noOtherUnfinishedResponseIsCompletedAsASuccess(Stack stack) throws Exception {
        start(stack, "engine.drain.stream-timeout=0", "engine.drain.request-timeout=200ms");
        List<CompletableFuture<HttpResponse<String>>> answers = List.of(get("/pending"), get("/export"));
        work.awaitBegun(2);

        runtime.stop();

        assertThat(events("drain_timed_out"))
                .contains("2 requests were still in flight after engine.drain.request-timeout");
        assertThat(answers).noneMatch(Future::isDone);
        work.release.complete(null);
        assertThat(soon(answers.get(0)).body()).isEqualTo("pending");
        assertThat(soon(answers.get(1)).body()).contains("row");
    }

    @OnBothStacks
    void withNoModulesStreamsAreLeftAlone(Stack stack) throws Exception {
        beans.remove("store");
        start(stack);
        CompletableFuture<HttpResponse<String>> answer = get("/answer");
        work.awaitBegun(1);
        runtime.stop();
        work.release.complete(null);
        assertThat(soon(answer).body()).contains("last");
    }

    @OnBothStacks
    void withNoModulesTheSettingStillEndsThem(Stack stack) throws Exception {
        beans.remove("store");
        start(stack, "engine.drain.stream-timeout=100ms");
        CompletableFuture<HttpResponse<String>> ticks = get("/ticks");
        awaitStreams(1);
        runtime.stop();
        assertThat(soon(ticks).statusCode()).isEqualTo(200);
    }

    @OnMainServers
    void aStreamWhoseClientHasLeftIsForgotten(Stack stack) throws Exception {
        start(stack);
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.getOutputStream().write("GET /ticks HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));
            awaitStreams(1);
            awaitInFlight(1);
        }
        awaitStreams(0);
        eventually(() -> assertThat(context.getBean(HostedEngine.class).gate().inFlight())
                .isZero());
    }

    @Test
    void webFluxStillSendsFilesWithoutCopying() throws Exception {
        start(Stack.WEBFLUX);
        assertThat(soon(get("/zero-copy")).body()).isEqualTo("true");
    }

    private int openStreams() {
        return counted.inFlight();
    }

    private void awaitStreams(int count) {
        counted = context.getBean(EventStreams.class);
        eventually(() -> assertThat(openStreams()).isEqualTo(count));
    }

    @RestController
    static class Feeds {

        private static final String EVENTS = MediaType.TEXT_EVENT_STREAM_VALUE;

        private final Work work;
        private final Sinks.Empty<String> closed = Sinks.empty();

        Feeds(Work work) {
            this.work = work;
        }

        @EventListener(ContextClosedEvent.class)
        void endOwnStreams() {
            work.trace.add("closed event");
            closed.tryEmitEmpty();
        }

        @GetMapping(path = "/ticks", produces = EVENTS)
        Flux<String> ticks() {
            return Flux.interval(ofMillis(20)).onBackpressureDrop().map(tick -> "tick");
        }

        @GetMapping(path = "/silent", produces = EVENTS)
        Flux<String> silent() {
            return Flux.never();
        }

        @GetMapping(path = "/until-closed", produces = EVENTS)
        Flux<String> untilClosed() {
            return Flux.just("first").concatWith(closed.asMono());
        }

        @GetMapping(path = "/answer", produces = EVENTS)
        Flux<String> answer() {
            return Flux.just("first").concatWith(later("last"));
        }

        @GetMapping("/emitter")
        SseEmitter emitter() {
            return new SseEmitter(0L);
        }

        @GetMapping("/pending")
        Mono<String> pending() {
            return later("pending");
        }

        @GetMapping(path = "/export", produces = MediaType.APPLICATION_NDJSON_VALUE)
        Flux<Map<String, String>> export() {
            return Flux.just("header").concatWith(later("row")).map(line -> Map.of("line", line));
        }

        @GetMapping("/zero-copy")
        Mono<String> zeroCopy(ServerHttpResponse response) {
            return Mono.just(String.valueOf(response instanceof ZeroCopyHttpOutputMessage));
        }

        private Mono<String> later(String name) {
            return Mono.fromCallable(() -> work.slow(name)).subscribeOn(Schedulers.boundedElastic());
        }
    }

    static class FunctionalFeed {

        @Bean
        RouterFunction<ServerResponse> functional() {
            return RouterFunctions.route()
                    .GET("/functional", request -> ServerResponse.sse(stream -> {}, Duration.ofHours(1)))
                    .build();
        }
    }
}
