//! Sending a request of the SDK. A future that is awaited is compiled into the crate that awaits it, and the SDK's are
//! large, so each is boxed here, once.

use aws_sdk_dynamodb::{
    error::SdkError,
    operation::{batch_get_item, delete_item, get_item, put_item, query, transact_write_items, update_item},
};
use futures::future::BoxFuture;

pub(super) trait Request {
    type Output;
    type Error;

    fn sent(self) -> BoxFuture<'static, Result<Self::Output, SdkError<Self::Error>>>;
}

macro_rules! requests {
    ($($module:ident: $builder:ident, $output:ident, $error:ident;)*) => {$(
        impl Request for $module::builders::$builder {
            type Output = $module::$output;
            type Error = $module::$error;

            #[inline(never)]
            fn sent(self) -> BoxFuture<'static, Result<Self::Output, SdkError<Self::Error>>> {
                Box::pin(self.send())
            }
        }
    )*};
}

requests! {
    batch_get_item: BatchGetItemFluentBuilder, BatchGetItemOutput, BatchGetItemError;
    delete_item: DeleteItemFluentBuilder, DeleteItemOutput, DeleteItemError;
    get_item: GetItemFluentBuilder, GetItemOutput, GetItemError;
    put_item: PutItemFluentBuilder, PutItemOutput, PutItemError;
    query: QueryFluentBuilder, QueryOutput, QueryError;
    transact_write_items: TransactWriteItemsFluentBuilder, TransactWriteItemsOutput, TransactWriteItemsError;
    update_item: UpdateItemFluentBuilder, UpdateItemOutput, UpdateItemError;
}
