package dev.engineruntime.spring.internal.drain.http2;

import dev.engineruntime.internal.host.RequestGate;
import io.netty.channel.Channel;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2StreamChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.core.Ordered;
import reactor.netty.http.HttpProtocol;
import reactor.netty.http.server.HttpServer;

/** Writes a GOAWAY to Reactor Netty's HTTP/2 connections. It refuses no stream that is already on its way. */
public final class NettyGoAway extends GoAway
        implements WebServerFactoryCustomizer<NettyReactiveWebServerFactory>, Ordered {

    private final Set<Channel> connections = ConcurrentHashMap.newKeySet();

    public NettyGoAway(RequestGate gate) {
        super(gate);
    }

    // Not a NettyServerCustomizer bean: that is a Function, and a second Function bean keeps Spring Cloud Stream from
    // binding the application's.
    @Override
    public void customize(NettyReactiveWebServerFactory factory) {
        factory.addServerCustomizers(this::trackConnections);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is the future that the listener was added to.
    private HttpServer trackConnections(HttpServer server) {
        if (Stream.of(server.configuration().protocols())
                .noneMatch(protocol -> protocol == HttpProtocol.H2 || protocol == HttpProtocol.H2C)) {
            return server;
        }
        return server.doOnChannelInit((observer, channel, address) -> {
                    connections.add(channel);
                    channel.closeFuture().addListener(closed -> connections.remove(channel));
                })
                .childObserve((connection, state) -> {
                    if (isDraining() && connection.channel() instanceof Http2StreamChannel stream) {
                        goAway(stream.parent());
                    }
                });
    }

    // After the application's own customizers, which may turn HTTP/2 on.
    @Override
    public int getOrder() {
        return Ordered.LOWEST_PRECEDENCE;
    }

    @Override
    public void announce() {
        connections.forEach(NettyGoAway::goAway);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A connection that cannot be written to has ended anyway.
    private static void goAway(Channel channel) {
        channel.eventLoop().execute(() -> {
            Http2FrameCodec codec = channel.pipeline().get(Http2FrameCodec.class);
            if (codec != null && !codec.connection().goAwaySent()) {
                channel.writeAndFlush(
                        new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR).setExtraStreamIds(Integer.MAX_VALUE));
            }
        });
    }
}
