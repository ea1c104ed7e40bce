package dev.engineruntime.drain;

import com.google.protobuf.StringValue;
import io.grpc.BindableService;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.MethodDescriptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** A gRPC service with one method from text to text. */
record OrderService(UnaryOperator<String> handler) implements BindableService {

    static final String NAME = "shop.Orders";

    private static final MethodDescriptor<StringValue, StringValue> PLACE = MethodDescriptor.newBuilder(
                    ProtoUtils.marshaller(StringValue.getDefaultInstance()),
                    ProtoUtils.marshaller(StringValue.getDefaultInstance()))
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName(NAME + "/Place")
            .build();

    static String place(Channel channel, String order) {
        CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(60, TimeUnit.SECONDS);
        return ClientCalls.blockingUnaryCall(channel, PLACE, options, StringValue.of(order))
                .getValue();
    }

    @Override
    public ServerServiceDefinition bindService() {
        return ServerServiceDefinition.builder(NAME)
                .addMethod(PLACE, ServerCalls.asyncUnaryCall((order, answer) -> {
                    answer.onNext(StringValue.of(handler.apply(order.getValue())));
                    answer.onCompleted();
                }))
                .build();
    }
}
