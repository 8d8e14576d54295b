"""Sending a form twice acts once. So does an API call that repeats its `Idempotency-Key`. No view has to do anything.

1. `sending` tells which submission a request is. Every rendering of a page has its own masked CSRF token, so token,
   address and body identify a form's submission; the person and the key identify a program's.
2. Requests of one submission go one at a time, under a database lock.
3. `records` stores the submission in the same transaction as the view's change. A request that was refused, or only
   showed a preview, therefore leaves no record and can be sent again.
4. The answer is stored as the `outcome`, encrypted, and a repeat is given that answer in place of running the view.
"""
